"""Settings, all from the environment."""

import os
from pathlib import Path

from platformdirs import user_data_path

from popscope.engine.parameters import switch, whole_number


def home() -> Path:
    return Path(os.environ.get("POPSCOPE_HOME") or user_data_path("popscope", appauthor=False))


def cache_bytes() -> int:
    return _whole_number("POPSCOPE_CACHE_MB", 500, most=1_000_000) * 2**20


def most_running_jobs() -> int:
    return _whole_number("POPSCOPE_MAX_JOBS", 2, most=256)


def import_bytes() -> int:
    return _whole_number("POPSCOPE_IMPORTS_MB", 1_000, most=1_000_000) * 2**20


def uploads() -> bool | None:
    """Return the operator's choice, if there is one."""
    text = os.environ.get("POPSCOPE_UPLOADS")
    return bool(switch("POPSCOPE_UPLOADS", text)) if text else None


def largest_sample_served() -> int:
    return _whole_number("POPSCOPE_MAX_SAMPLE", 10_000_000, most=10**9)


def _whole_number(name: str, default: int, most: int) -> int:
    return whole_number(name, os.environ.get(name) or default, (1, most))
