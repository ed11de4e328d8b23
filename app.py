"""Wiring: `create_app()`, and the WSGI application `server`."""

from functools import cache
from pathlib import Path

from dash import Dash
from flask import Flask, redirect, request
from werkzeug import Response

from popscope.callbacks import page, work
from popscope.layouts import evidence, pages, shell
from popscope.service import jobs, links, results


def create_app() -> Dash:
    """Return the dashboard with its kernels compiled, so that /healthz answers only when ready."""
    results.warm_up()
    app = Dash(
        __name__,
        title="Popscope",
        update_title=None,
        suppress_callback_exceptions=True,  # Each page has only its own components.
        index_string=shell.INDEX,
        assets_folder=str(Path(__file__).parent / "assets"),
        assets_path_ignore=["briefing"],
        background_callback_manager=jobs.JobManager(preload=[work.__name__]),
    )
    app.layout = shell.layout()
    page.register(app)
    work.register(app)
    app.server.add_url_rule("/healthz", "healthz", lambda: {"status": "ready"})
    app.server.before_request(_without_last_slash)
    app.server.add_url_rule("/evidence", "evidence", _evidence)
    return app


def _without_last_slash() -> Response | None:
    """Pages refer to each other by relative addresses, which a last slash would break."""
    name = request.path.strip("/")
    if name and name in pages.TITLES and request.path.endswith("/"):
        return redirect(f"../{name}?{request.query_string.decode(errors='replace')}")
    return None


def _evidence() -> str:
    link, _ = links.read_leniently(request.query_string.decode(errors="replace"))
    return evidence.page(link)


@cache
def _server() -> Flask:
    return create_app().server


def __getattr__(name: str) -> Flask:
    """Make `server` on first use, so that importing this module starts nothing."""
    if name != "server":
        raise AttributeError(name)
    return _server()
