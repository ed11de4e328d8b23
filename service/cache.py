"""Costly results, shared between workers and kept across restarts, within a bound on size."""

import hashlib
import io
import json
import logging
import sqlite3
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import Any

import diskcache
import numpy as np

from popscope.engine import ENGINE_VERSION
from popscope.engine.dimensions import Array
from popscope.service import settings

logger = logging.getLogger(__name__)

# Values stay inside SQLite, so that a job killed while writing leaves no stray file behind.
_LARGEST_VALUE_IN_DATABASE = 2**29
_KEPT_IN_MEMORY = 24
_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)


class NoPickleDisk(diskcache.Disk):  # type: ignore[misc]
    """Stores bytes and JSON alone: unpickling would run code for anyone who can write the cache."""

    def put(self, key: object) -> tuple[str, bool]:
        if not isinstance(key, str):
            raise TypeError("cache keys are text")
        return key, True

    def get(self, key: str, raw: bool) -> str:
        return key

    def store(self, value: object, read: bool, key: object = None) -> Any:
        return super().store(value if isinstance(value, bytes) else json.dumps(value), read)

    def fetch(self, mode: int, filename: str | None, value: object, read: bool) -> Any:
        if mode != diskcache.core.MODE_RAW:
            raise OSError("refused a pickle or a file in the cache")  # diskcache calls it a miss.
        return json.loads(value) if isinstance(value, str) else value


def open_store(folder: Path, size_limit: int) -> diskcache.Cache:
    store = diskcache.Cache(
        folder,
        timeout=10,
        disk=NoPickleDisk,
        size_limit=size_limit,
        eviction_policy="least-recently-used",
        disk_min_file_size=_LARGEST_VALUE_IN_DATABASE,
    )
    store.close()  # It reopens on use; an open SQLite connection must not cross a fork.
    return store


def key_for(*parts: object) -> str:
    return hashlib.sha256(json.dumps([ENGINE_VERSION, *parts]).encode()).hexdigest()


def load(key: str) -> dict[str, Array] | None:
    """Return the arrays, or nothing if they are absent or damaged."""
    try:
        return _read(_results(), key)
    except KeyError:
        return None
    except (*_FAULTS, ValueError, TypeError, EOFError, zipfile.BadZipFile) as error:
        logger.warning("Could not read the cache in %s: %s", settings.home(), error)
        return None


@lru_cache(maxsize=_KEPT_IN_MEMORY)
def _read(store: diskcache.Cache, key: str) -> dict[str, Array]:
    """A miss raises, and so is not remembered."""
    with np.load(io.BytesIO(store[key]), allow_pickle=False) as arrays:
        return dict(arrays)


def save(key: str, arrays: dict[str, Any], compressed: bool = False) -> None:
    buffer = io.BytesIO()
    (np.savez_compressed if compressed else np.savez)(buffer, **arrays)
    try:
        _results().set(key, buffer.getvalue())
    except _FAULTS as error:
        logger.warning("Could not write the cache in %s: %s", settings.home(), error)


def _results() -> diskcache.Cache:
    return _open_results(settings.home() / "cache" / "results", settings.cache_bytes())


@lru_cache(maxsize=1)
def _open_results(folder: Path, size_limit: int) -> diskcache.Cache:
    store = open_store(folder, size_limit)
    store.reset("cull_limit", 2)  # The default, ten a write, would empty a small cache.
    store.cull()  # The bound may have been lowered since the last run.
    return store
