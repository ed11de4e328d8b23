"""Compute the shipped baselines from official files, with no random step: docs/methods/data.md."""
