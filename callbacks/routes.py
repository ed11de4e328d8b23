"""The plain HTTP routes behind the Briefing page and the exports. They are not public."""

from collections.abc import Callable
from typing import Annotated, Any, Literal
from urllib.parse import quote

from flask import Blueprint, Response, request
from pydantic import BaseModel, Field, ValidationError
from werkzeug.exceptions import RequestEntityTooLarge

from popscope.callbacks.work import compute_for
from popscope.engine.errors import InputError
from popscope.exports import chart_csv, deck, standalone, views
from popscope.exports.names import file_name
from popscope.layouts import catalogue
from popscope.service import briefing
from popscope.service.briefing import Briefing, Slide
from popscope.service.jobs import JobManager

_OFFICE = "application/vnd.openxmlformats-officedocument"
_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "pptx": f"{_OFFICE}.presentationml.presentation",
}


class Asked(BaseModel):
    base: Annotated[str, Field(pattern=r"^https?://[^\s<>\"]+/$", max_length=500)]
    """Where the browser finds Popscope, which a server behind a proxy cannot know."""


class AskedView(Asked):
    page: str
    chart: str
    link: str
    edits: Annotated[list[tuple[str, str]], Field(max_length=20)] = []
    work: bool = True

    @property
    def slide(self) -> Slide:
        return Slide(page=self.page, chart=self.chart, link=self.link)


class AskedBriefing(Asked):
    briefing: Any = None
    token: str | None = None
    example: str | None = None

    def read(self) -> Briefing:
        if self.token is not None:
            return briefing.from_token(self.token)
        if self.example is not None:
            return briefing.example(self.example)
        return briefing.from_document(self.briefing)


def blueprint(jobs: JobManager) -> Blueprint:
    routes = Blueprint("routes", __name__)

    @routes.before_request
    def limit_size() -> None:
        request.max_content_length = 2 * briefing.MOST_BYTES

    @routes.post("/view")
    def view() -> dict[str, Any]:
        asked = AskedView.model_validate_json(request.data)
        found = catalogue.find(asked.slide, asked.edits)
        work = found.missing_work()
        failed = False
        if work and asked.work:
            ended = not jobs.keep_running(work.key, compute_for, found.page, found.query)
            failed = ended and work.cached() is None  # It may have finished this moment.
        exhibit = views.exhibit_of(found, asked.base)
        return {
            "view": exhibit and views.for_browser(exhibit),
            "pending": bool(work) and not failed,
            "problem": "That could not be worked out. Reload to try again." if failed else None,
        }

    @routes.post("/briefing/read")
    def read_briefing() -> dict[str, Any]:
        if request.is_json:
            found = AskedBriefing.model_validate_json(request.data).read()
        else:
            found = briefing.from_file(request.data)
        return {"briefing": found.model_dump(mode="json"), "token": found.to_token()}

    @routes.post("/export/<any(csv, xlsx):kind>")
    def export_view(kind: Literal["csv", "xlsx"]) -> Response:
        asked = AskedView.model_validate_json(request.data)
        found = catalogue.find(asked.slide)
        if kind == "xlsx":
            return _file(*views.workbook_of(found, asked.base), kind)
        exhibit = views.finished(found, asked.base)
        return _file(exhibit.chart.title, chart_csv.to_csv(exhibit), kind)

    @routes.post("/export/<any(pptx, html):kind>")
    def export_briefing(kind: Literal["pptx", "html"]) -> Response:
        asked = AskedBriefing.model_validate_json(request.data)
        found = asked.read()
        write: Callable[..., bytes] = deck.to_pptx if kind == "pptx" else standalone.to_html
        title, address = found.title or "Briefing", f"{asked.base}briefing#b={found.to_token()}"
        return _file(title, write(title, views.of_briefing(found, asked.base), address), kind)

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> tuple[dict[str, str], int]:
        return {"error": str(error)}, 400

    @routes.errorhandler(ValidationError)
    def refuse_form(error: ValidationError) -> tuple[dict[str, str], int]:
        first = error.errors()[0]
        return {"error": " ".join([*(f"{each}:" for each in first["loc"]), first["msg"]])}, 400

    @routes.errorhandler(RequestEntityTooLarge)
    def refuse_size(_: RequestEntityTooLarge) -> tuple[dict[str, str], int]:
        return {"error": f"it is larger than the limit of {briefing.MOST_BYTES // 1000} kB"}, 413

    return routes


def _file(title: str, content: bytes, kind: str) -> Response:
    name = quote(file_name(title, kind), safe="")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}", "X-File-Name": name}
    return Response(content, mimetype=_TYPES[kind], headers=headers)
