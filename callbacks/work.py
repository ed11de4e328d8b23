"""The background job for the tab on show. It only fills the cache: the page then looks it up."""

import logging
import math
import time
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, set_props

from popscope.layouts import ids
from popscope.layouts.pages import PAGES
from popscope.layouts.scene import Scene
from popscope.service import jobs, links
from popscope.service.fans import FanRequest
from popscope.service.micro import MicroRuns

logger = logging.getLogger(__name__)

_POLL_MILLISECONDS = 150


def register(app: Dash) -> None:
    app.callback(
        Output(ids.WORK_RESULT, "data"),
        Input(ids.WORK_REQUEST, "data"),
        background=True,
        interval=_POLL_MILLISECONDS,
        progress=[Output(ids.WORK_PROGRESS, "value"), Output(ids.WORK_MESSAGE, "children")],
        progress_default=["0", "Working"],
        cancel=Input(ids.WORK_CANCEL, "data"),
        on_error=_failed,
        prevent_initial_call=True,
    )(do_work)
    app.clientside_callback(
        ClientsideFunction("popscope", "workEnded"),
        Input(ids.WORK_RESULT, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("popscope", "workPreviewed"),
        Input(ids.WORK_PREVIEW, "data"),
        prevent_initial_call=True,
    )


def do_work(report: Callable[[list[str]], None], request: dict[str, Any]) -> dict[str, Any]:
    link, _ = links.read_leniently(request["link"])
    if work := PAGES[request["page"]].work(Scene(link)):
        jobs.wait_for_turn(lambda: report(["0", "Waiting for other users’ work"]))
        started = time.monotonic()

        def progress(done: float) -> None:
            report([f"{done:.2f}", work.message + time_left(time.monotonic() - started, done)])

        progress(0)
        if isinstance(work, FanRequest | MicroRuns):
            work.compute(progress, lambda: set_props(ids.WORK_PREVIEW, {"data": request["number"]}))
        else:
            work.compute(progress)
    return {"number": request["number"]}


def compute_for(page: str, query: str) -> None:
    """The same job for a slide, which asks again until its results are in the cache."""
    link, _ = links.read_leniently(query, page)
    if work := PAGES[page].work(Scene(link)):
        jobs.wait_for_turn(lambda: None)
        work.compute()


def time_left(elapsed: float, done: float) -> str:
    """Say nothing until there is enough to judge by, or once too little is left to matter."""
    if elapsed < 0.5 or done < 0.01 or (seconds := elapsed * (1 - done) / done) < 1:
        return ""
    if seconds >= 90:
        return f": about {round(seconds / 60)} minutes left"
    return f": about {math.ceil(seconds) if seconds < 20 else 5 * round(seconds / 5)} s left"


def _failed(error: Exception) -> dict[str, Any]:
    logger.error("A background job failed. %s", error)
    return {"failed": True}
