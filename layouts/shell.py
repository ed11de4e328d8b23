"""What surrounds a page: the header, the theme, and the stores that carry the link."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from popscope.layouts import explore, ids
from popscope.layouts.charts import style
from popscope.layouts.widgets import action, named

_BLUES = ["#eaf2fb", "#d3e3f5", "#a7c6e9", "#79a7dc", "#548dd0", "#3675bd"]
_THEME = {
    "fontFamily": style.FONT,
    "primaryColor": "brand",
    "colors": {"brand": [*_BLUES, style.SCENARIO, "#154f8d", "#114173", "#0d335a"]},
    "respectReducedMotion": True,
}

_CURRENT: dict[str, Any] = {"aria-current": "page"}

INDEX = """<!DOCTYPE html>
<html lang="en-GB">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body><noscript>Popscope needs JavaScript.</noscript>
{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def layout() -> Component:
    header = html.Header(
        [
            html.H1("Popscope"),
            html.Nav(
                [
                    html.A("Explore", href="", id="to-explore", **_CURRENT),
                    html.A("Evidence", href="evidence", id="to-evidence"),
                ],
                **named("Pages"),
            ),
            html.Span(id=ids.OFFLINE, role="status"),
            action("Assumptions", "toggle-assumptions", **{"aria-controls": "assumptions"}),
            action("Copy link", "copy-link", className="primary", **{"aria-live": "polite"}),
        ]
    )
    stores = (
        ids.REQUEST,
        ids.RESPONSE,
        ids.WORK_REQUEST,
        ids.WORK_CANCEL,
        ids.WORK_PREVIEW,
        ids.WORK_RESULT,
        ids.PLACES_TABLE,
    )
    return dmc.MantineProvider(
        [header, explore.page(), *(dcc.Store(id=each) for each in stores)],
        theme=_THEME,
        forceColorScheme="light",
    )


def notices(problems: list[str], heading: str) -> list[Component]:
    if not problems:
        return []
    most = 12
    shown = (
        problems
        if len(problems) <= most
        else [*problems[:most], f"and {len(problems) - most} more"]
    )
    body = html.Div([html.Strong(heading), html.Ul([*map(html.Li, shown)])])
    return [html.Div([body, action("Dismiss", "dismiss", className="quiet")], className="notice")]
