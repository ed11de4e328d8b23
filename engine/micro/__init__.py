"""The microsimulation, after Werpachowska and Werpachowski (2017).

The method is in docs/methods/microsimulation.md.

numba's cache notices a change only in the file of the kernel that it holds. After changing
`draws.py`, `people.py` or `prefetch.py`, which the others call, delete this folder's `__pycache__`.
"""
