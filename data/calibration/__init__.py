"""Compute the shipped baselines from official files. No step is random: see docs/data.md."""
