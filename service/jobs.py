"""Dash's background callbacks on diskcache, made safe for several threaded web workers."""

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import multiprocess
import psutil
from dash import DiskcacheManager

from popscope.service import cache, settings

_STORE_BYTES = 2**26
_KEEP_SECONDS = 600
_WAIT_SECONDS = 0.1
_NICENESS = 10
_MOST_SHARED_JOBS = 8
_FORGET_SECONDS = 60


class JobManager(DiskcacheManager):
    """Runs each job in a process of its own.

    Jobs fork from a quiet server process that has the kernels loaded, never from a web worker:
    a child of that would inherit whatever locks its other threads held, and its sockets. The
    fork server also reaps them, so there are no zombies.
    """

    def __init__(self, preload: list[str]) -> None:
        super().__init__(job_store())
        if sys.platform == "win32":
            self._context = multiprocess.get_context("spawn")
        else:
            self._context = multiprocess.get_context("forkserver")
            self._context.set_forkserver_preload([*preload, "popscope.service.warmed_up"])

    def call_job_fn(self, key: str, job_fn: Callable[..., None], args: Any, context: Any) -> int:
        process = self._context.Process(
            target=job_fn,
            args=(key, self._make_progress_key(key), args, dict(context)),
            kwargs={"expire": _KEEP_SECONDS},
            daemon=True,
        )
        process.start()
        self.handle.delete(f"cancelled-{process.pid}")  # Process ids come round again.
        return process.pid

    def keep_running(self, key: str, function: Callable[..., None], *arguments: str) -> bool:
        """Start a job for results that are not in the cache, unless one is on its way.

        Return False, once, if one has ended without leaving them there.
        """
        with self.handle.transact():
            jobs = self.handle.get("shared-jobs", {})
            alive = {each: job for each, job in jobs.items() if _is_alive(*job)}
            if key in jobs and key not in alive:
                self.handle.set("shared-jobs", alive)
                return False
            if key not in jobs and len(alive) < _MOST_SHARED_JOBS:
                process = self._context.Process(target=function, args=arguments, daemon=True)
                process.start()
                jobs[key] = [process.pid, _started_at(process.pid), time.time()]
            recent = {
                each: job
                for each, job in jobs.items()
                if each in alive or job[2] > time.time() - _FORGET_SECONDS
            }
            self.handle.set("shared-jobs", recent)
        return True

    def terminate_job(self, job: int | str | None) -> None:
        """Unlike Dash's, this neither waits for the process nor holds the cache's lock."""
        if job is not None:
            self.handle.set(f"cancelled-{job}", True, expire=_KEEP_SECONDS)
            with suppress(psutil.Error):
                psutil.Process(int(job)).kill()

    def job_running(self, job: int | str) -> bool:
        """Whether there is anything to wait for: `get_result` reports a job that has died."""
        return not self.handle.get(f"cancelled-{job}")

    def get_result(self, key: str, job: int | str | None) -> Any:
        alive = job is not None and _started_at(int(job)) is not None
        result = super().get_result(key, job)
        if result is self.UNDEFINED and job is not None and not alive and self.job_running(job):
            return {"background_callback_error": {"msg": "its process was stopped", "tb": ""}}
        return result


def job_store() -> Any:
    return cache.open_store(settings.home() / "cache" / "jobs", _STORE_BYTES)


def start_fork_server() -> None:
    """Let it load in the background, so that the first job starts at once."""
    from multiprocess import forkserver

    forkserver.ensure_running()


def wait_for_turn(waiting: Callable[[], None]) -> None:
    """Hold a job until few enough are running. Its place is free again when its process ends."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)  # Sliders come first.
    store, own = job_store(), [os.getpid(), _started_at(os.getpid())]
    while True:
        with store.transact():
            for place in range(settings.most_running_jobs()):
                holder = store.get(f"place-{place}")
                if holder is None or _started_at(holder[0]) != holder[1]:
                    store.set(f"place-{place}", own)
                    return
        waiting()
        time.sleep(_WAIT_SECONDS)


def _is_alive(pid: int, started_at: int | None, *_: float) -> bool:
    return started_at is not None and _started_at(pid) == started_at


def _started_at(pid: int) -> int | None:
    """With its id, this tells a live process from a later one that was given the same id."""
    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else int(process.create_time())
    except psutil.Error:
        return None
