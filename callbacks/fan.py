"""The background job that draws a fan. It only fills the cache: the page then looks it up."""

import logging
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, set_props

from popscope.layouts import ids
from popscope.service import jobs, links
from popscope.service.fans import FanRequest

logger = logging.getLogger(__name__)

_POLL_MILLISECONDS = 150
_WORKING = "Working out the uncertainty"


def register(app: Dash) -> None:
    app.callback(
        Output(ids.FAN_RESULT, "data"),
        Input(ids.FAN_REQUEST, "data"),
        background=True,
        interval=_POLL_MILLISECONDS,
        progress=[Output(ids.FAN_PROGRESS, "value"), Output(ids.FAN_MESSAGE, "children")],
        progress_default=["0", _WORKING],
        cancel=Input(ids.FAN_CANCEL, "data"),
        on_error=_failed,
        prevent_initial_call=True,
    )(draw_fan)
    app.clientside_callback(
        ClientsideFunction("popscope", "fanEnded"),
        Input(ids.FAN_RESULT, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("popscope", "fanPreviewed"),
        Input(ids.FAN_PREVIEW, "data"),
        prevent_initial_call=True,
    )


def draw_fan(report: Callable[[list[str]], None], request: dict[str, Any]) -> dict[str, Any]:
    link, _ = links.read_leniently(request["link"])
    jobs.wait_for_turn(lambda: report(["0", "Waiting for other users’ work"]))
    FanRequest.of(link).compute(
        progress=lambda done: report([f"{done:.2f}", _WORKING]),
        previewed=lambda: set_props(ids.FAN_PREVIEW, {"data": request["number"]}),
    )
    return {"number": request["number"]}


def _failed(error: Exception) -> dict[str, Any]:
    logger.error("A fan failed. %s", error)
    return {"failed": True}
