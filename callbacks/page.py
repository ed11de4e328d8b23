"""A page's one exchange: a link and some edits in, the page's whole state out.

assets/link.js keeps one request in flight at a time, which is why the latest input always wins.
"""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from popscope.engine.errors import InputError
from popscope.layouts import ids, shell
from popscope.layouts.pages import PAGES
from popscope.layouts.scene import Scene
from popscope.service import edits, links


def register(app: Dash) -> None:
    @app.callback(Output(ids.PAGE, "children"), Input(ids.LOCATION, "pathname"))
    def open_page(path: str) -> Any:
        return shell.page(app.strip_relative_path(path) or "")

    every_id = {each for page in PAGES.values() for each in page.components()}
    # One each: Dash would gather every control's value whenever any of them changed.
    for control in filter(ids.is_control, sorted(every_id)):
        app.clientside_callback(
            ClientsideFunction("popscope", "edited"),
            Input(control, "value"),
            prevent_initial_call=True,
        )
    app.callback(
        Output(ids.RESPONSE, "data"), Input(ids.REQUEST, "data"), prevent_initial_call=True
    )(respond)
    # Dash calls this for a new page only because it has an output there.
    app.clientside_callback(
        ClientsideFunction("popscope", "opened"),
        Output(ids.OFFLINE, "children"),
        Input(ids.OPEN_PAGE, "data"),
    )
    for name, source in {
        "answered": Input(ids.RESPONSE, "data"),
        "drawTable": Input(ids.PLACES_TABLE, "data"),
        "mapClicked": Input(ids.part("map", "graph"), "clickData"),
    }.items():
        app.clientside_callback(
            ClientsideFunction("popscope", name), source, prevent_initial_call=True
        )


def respond(request: dict[str, Any]) -> dict[str, Any]:
    path = request.get("page", "")
    page = PAGES[path]
    link, problems = links.read_leniently(request["link"], path)
    heading = "Part of this link was left out. The rest is shown."
    for key, text in request["edits"]:
        try:
            link = edits.apply(link, links.key_on(path, key), text)
        except InputError as error:
            problems.append(str(error))
            heading = "That change was not made."
    scene, missing, refusal = Scene(link), None, None
    try:
        # Before drawing: were it to finish meanwhile, the page would only draw once more.
        work = page.work(scene)
        missing = work.key if work and work.cached() is None else None
    except InputError as error:
        refusal = str(error)
    props = page.state(scene, request["dragging"]) | shell.state(link, refusal)
    if problems or request["fresh"]:
        props[ids.NOTICES] = {"children": shell.notices(problems, heading)}
    return {
        "number": request["number"],
        "link": link.to_query(path),
        "props": props,
        "missingWork": missing,
    }
