"""Work that is too slow for a request: a background job computes it into the cache."""

from collections.abc import Callable
from typing import Protocol

Progress = Callable[[float], None]


class Work(Protocol):
    @property
    def key(self) -> str:
        """Changes with everything that the result depends on."""

    @property
    def message(self) -> str:
        """What the user is waiting for."""

    def cached(self) -> object | None: ...

    def compute(self, progress: Progress | None = None) -> object: ...
