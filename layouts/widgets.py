"""Small components that every page uses."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from popscope.layouts import ids
from popscope.layouts.charts import style
from popscope.layouts.charts.style import Chart, Table

Props = dict[str, dict[str, Any]]
"""The state of a page: for each component's id, its properties."""


def named(label: str) -> dict[str, Any]:
    """Name a component for screen readers."""
    return {"aria-label": label}


def button(text: str, key: str, *, label: str | None = None, **more: Any) -> Component:
    """A button that sets a link's key to its `data-value`, or resets the key if it has none."""
    more |= named(label) | {"title": label} if label else {}
    return html.Button(text, className="quiet", **{"data-key": key, **more})


def action(text: str, name: str, **more: Any) -> Component:
    """A button for one of the actions in assets/page.js."""
    return html.Button(text, id=name, **{"data-action": name, **more})


def select(key: str, label: str, **more: Any) -> Component:
    return dmc.Select(
        id=ids.control(key, "select"),
        label=label,
        data=[],
        allowDeselect=False,
        maxDropdownHeight=440,
        className=f"select select-{key}",
        **more,
    )


def chosen(key: str, value: str, names: dict[str, str]) -> Props:
    """Return the state of a `select`."""
    data = [{"value": code, "label": name} for code, name in names.items()]
    return {ids.control(key, "select"): {"data": data, "value": value}}


def number_box(key: str, label: str, **more: Any) -> Component:
    return dmc.NumberInput(
        id=ids.control(key, "box"),
        label=label,
        debounce=True,
        hideControls=True,
        className=key,
        **more,
    )


def alerts() -> list[Component]:
    return [html.Div(id=ids.NOTICES, role="alert"), html.Div(id=ids.REFUSAL, role="alert")]


def work_status() -> Component:
    return html.Div(
        [
            html.Span(id=ids.WORK_MESSAGE),
            html.Progress(id=ids.WORK_PROGRESS, max="1", value="0", **named("Work done")),
            html.Span(id=ids.WORK_FAILURE, role="alert"),
            action("Cancel", "cancel-work", className="quiet"),
            action("Try again", "retry-work", className="quiet"),
            action("Run", "resume-work", className="quiet"),
        ],
        id=ids.WORK_STATUS,
        className="work-status idle",
    )


def tab_set(key: str, tabs: dict[str, tuple[str, list[Component]]]) -> Component:
    """Tabs of cards, from each one's title and cards, with the state of their background work."""
    buttons = [
        dmc.TabsTab(title, value=tab, id=ids.part(tab, "tab")) for tab, (title, _) in tabs.items()
    ]
    panels = [
        dmc.TabsPanel(html.Div(cards, className="cards"), value=tab)
        for tab, (_, cards) in tabs.items()
    ]
    return dmc.Tabs(
        [html.Div([dmc.TabsList(buttons), work_status()], className="tab-bar"), *panels],
        id=ids.control(key, "tabs"),
        value=next(iter(tabs)),
        keepMounted=True,  # Dash loses properties that are set on an unmounted component.
    )


def switch(key: str, label: str, choices: dict[str, str]) -> Component:
    return dmc.SegmentedControl(
        id=ids.control(key, "switch"),
        data=[{"value": value, "label": text} for value, text in choices.items()],
        value=next(iter(choices)),
        size="xs",
        **named(label),
    )


def fold(summary: str, children: list[Component], **more: Any) -> Component:
    return html.Details([html.Summary(summary), *children], className="fold", **more)


def card(name: str, controls: list[Component], *, is_table: bool = False) -> Component:
    """assets/page.js adds the buttons that every chart has: each component slows every update."""
    table = html.Div(id=ids.part(name, "table"), className="scroll data", tabIndex=0)
    graph = dcc.Graph(
        id=ids.part(name, "graph"),
        figure=style.figure([], xaxis={"visible": False}, yaxis={"visible": False}),
        config=style.CONFIG,  # type: ignore[arg-type]
        responsive=True,
        className="graph",
        style={"height": "var(--chart-height)"},
    )
    return html.Section(
        [
            html.H2(id=ids.part(name, "title")),
            html.P(id=ids.part(name, "subtitle"), className="subtitle"),
            table if is_table else graph,
            html.Div(id=ids.part(name, "key"), className="key"),
            *([html.Div(controls, className="chart-controls")] if controls else []),
            html.P(id=ids.part(name, "note"), className="note"),
        ],
        id=ids.part(name, "card"),
        className="card unseen",
    )


def card_state(name: str, chart: Chart) -> Props:
    key = [
        html.Span(text, style={"--swatch": colour, "--sign": f'"{chart.signs.get(text, "■")}"'})
        for text, colour in chart.key.items()
    ]
    size = {"height": "var(--chart-height)", "minHeight": chart.least_height}
    body: Props = {ids.part(name, "graph"): {"figure": chart.figure, "style": size}}
    if chart.table and not chart.figure:
        body = {ids.part(name, "table"): {"children": _table(chart.table)}}
    return {
        ids.part(name, "card"): {"className": "card"},
        ids.part(name, "title"): {"children": chart.title},
        ids.part(name, "subtitle"): {"children": chart.subtitle},
        **body,
        ids.part(name, "key"): {"children": key},
        ids.part(name, "note"): {"children": chart.note},
    }


def _table(table: Table) -> Component:
    head = html.Tr([html.Th(each, scope="col") for each in table.head])
    body = [html.Tr([html.Th(row[0], scope="row"), *map(html.Td, row[1:])]) for row in table.rows]
    return html.Table([html.Thead(head), html.Tbody(body)])
