"""The Explore page's one exchange: a link and some edits in, the page's whole state out.

assets/link.js keeps one request in flight at a time, which is why the latest input always wins.
"""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from popscope.engine.errors import InputError
from popscope.layouts import explore, ids, shell, tabs
from popscope.layouts.scene import Scene
from popscope.service import edits, links


def register(app: Dash) -> None:
    controls = [Input(each, "value") for each in app.layout if ids.is_control(each)]
    app.clientside_callback(ClientsideFunction("popscope", "edited"), *controls)
    app.callback(
        Output(ids.RESPONSE, "data"), Input(ids.REQUEST, "data"), prevent_initial_call=True
    )(respond)
    app.clientside_callback(ClientsideFunction("popscope", "answered"), Input(ids.RESPONSE, "data"))
    for name, source in {
        "drawTable": Input(ids.PLACES_TABLE, "data"),
        "mapClicked": Input(ids.part("map", "graph"), "clickData"),
    }.items():
        app.clientside_callback(
            ClientsideFunction("popscope", name), source, prevent_initial_call=True
        )


def respond(request: dict[str, Any]) -> dict[str, Any]:
    link, problems = links.read_leniently(request["link"])
    heading = "Part of this link was left out. The rest is shown."
    for key, text in request["edits"]:
        try:
            link = edits.apply(link, key, text)
        except InputError as error:
            problems.append(str(error))
            heading = "That change was not made."
    scene = Scene(link)
    # Before drawing: were it to finish meanwhile, the page would only draw once more.
    work = tabs.work_for(scene)
    missing = work.key if work and work.cached() is None else None
    props = explore.state(scene, dragging=request["dragging"])
    if problems or request["fresh"]:
        props[ids.NOTICES] = {"children": shell.notices(problems, heading)}
    return {
        "number": request["number"],
        "link": link.to_query(),
        "props": props,
        "missingWork": missing,
    }
