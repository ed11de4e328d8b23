"""The Explore page: its components, and their state as a pure function of the link."""

from collections.abc import Callable

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from popscope.engine.working_ages import USUAL_WORKING_AGES
from popscope.layouts import assumptions, headlines, ids, widgets
from popscope.layouts.charts import fans, groups, lines
from popscope.layouts.charts.pyramid import pyramid
from popscope.layouts.charts.style import Chart
from popscope.layouts.scene import Scene
from popscope.layouts.widgets import Props, action, button, fold, named, select, switch
from popscope.service.links import ALL_GROUPS

TABS: dict[str, dict[str, Callable[[Scene], Chart]]] = {
    "overview": {
        "fan": fans.population,
        "pyramid": pyramid,
        "vital": lines.births_and_deaths,
        "migration": lines.migration,
    },
    "ageing": {
        "dependency": fans.dependency,
        "median": fans.median_age,
        "bands": lines.age_bands,
        "life": lines.life_expectancy,
    },
    "diversity": {
        "shares": groups.shares_over_time,
        "indices": fans.diversity,
        "smaller": groups.shares_in_year,
    },
}
# The browser needs about 40 ms a chart, so the rest wait until a slider comes to rest.
_CHARTS_DURING_A_DRAG = 2
_PIN = "pin"


def page() -> Component:
    controls = _chart_controls()
    tabs = dmc.Tabs(
        [
            html.Div(
                [
                    dmc.TabsList([dmc.TabsTab(tab.title(), value=tab) for tab in TABS]),
                    _fan_status(),
                ],
                className="tab-bar",
            ),
            *(
                dmc.TabsPanel(
                    html.Div(
                        [widgets.card(n, controls.get(n, [])) for n in charts], className="cards"
                    ),
                    value=tab,
                )
                for tab, charts in TABS.items()
            ),
        ],
        id=ids.control("tab", "tabs"),
        value=next(iter(TABS)),
        keepMounted=True,  # Dash loses properties that are set on an unmounted component.
    )
    table = html.Div(
        dmc.Table(id=ids.INDICATOR_TABLE, highlightOnHover=True), className="scroll", tabIndex=0
    )
    results = [
        html.Div(id=ids.NOTICES, role="alert"),
        _view_bar(),
        html.Div(id=ids.WARNINGS, role="status"),
        headlines.tiles(),
        tabs,
        fold("All indicators", [table]),
        fold("Sources, and what is our estimate", [html.Div(id=ids.SOURCES)]),
    ]
    return html.Div([assumptions.panel(), html.Main(results)], className="explore")


def _view_bar() -> Component:
    year = dmc.NumberInput(
        id=ids.control("year", "box"),
        label="Year",
        debounce=True,
        hideControls=True,
        className="year",
    )
    pin = button("Pin this scenario", "compare", id=_PIN, title="Compare later changes with this")
    return html.Div(
        [
            select("area", "Area", searchable=True, nothingFoundMessage="No such area"),
            select("group", "Ethnic group"),
            year,
            select("compare", "Compared with"),
            pin,
        ],
        className="view-bar",
    )


def _fan_status() -> Component:
    return html.Div(
        [
            html.Span(id=ids.FAN_MESSAGE),
            html.Progress(id=ids.FAN_PROGRESS, max="1", value="0", **named("Bands drawn")),
            action("Try again", "retry-fan", className="quiet"),
        ],
        id=ids.FAN_STATUS,
        className="fan-status idle",
    )


def _chart_controls() -> dict[str, list[Component]]:
    years = dmc.Slider(
        id=ids.control("year", "slider"),
        thumbLabel="Year",
        updatemode="drag",
        size="sm",
        thumbSize=18,
        label=None,
    )
    typed_ages = dmc.TextInput(
        id=ids.control("working_ages", "text"),
        label="Or your own",
        placeholder="18-66",
        debounce=True,
        size="xs",
        w=90,
    )
    indices = {"simpson": "Simpson", "shannon": "Shannon", "effective": "Effective groups"}
    return {
        "pyramid": [
            html.Div([action("Play", "play"), years], className="player"),
            switch("pyramid", "Measure", {"counts": "Counts", "shares": "Shares"}),
            switch("stack", "Colour by", {"sex": "By sex", "group": "By group"}),
        ],
        "dependency": [
            switch("ratio", "Ratio", {"old": "Old-age", "child": "Child", "total": "Total"}),
            select("working_ages", "Working ages", size="xs"),
            typed_ages,
        ],
        "indices": [switch("index", "Index", indices)],
    }


def state(scene: Scene, *, dragging: bool = False) -> Props:
    props = assumptions.state(scene) | _view_state(scene) | headlines.state(scene)
    props[ids.WARNINGS] = {
        "children": [html.P(each, className="notice") for each in scene.result.warnings]
    }
    for tab, charts in TABS.items():
        for position, (name, draw) in enumerate(charts.items()):
            if tab != scene.link.view.tab:
                props[ids.part(name, "card")] = {"className": "card unseen"}
            elif dragging and position >= _CHARTS_DURING_A_DRAG:
                props[ids.part(name, "card")] = {"className": "card behind"}
            else:
                props |= widgets.card_state(name, draw(scene))
    return props if dragging else props | headlines.table_state(scene) | _sources(scene)


def _view_state(scene: Scene) -> Props:
    link, view, labels = scene.link, scene.link.view, scene.facts.labels
    places = {code: labels.places[code] for code in (*labels.aggregates, *labels.areas)}
    ages = {str(each): each.label for each in (*USUAL_WORKING_AGES, view.working_ages)}
    references = {code: preset.name for code, preset in scene.facts.presets.items()}
    reference = link.baseline.matching_preset(link.reference)
    if reference is None:
        reference = link.short_form(link.reference.replace(end=None))
        references[reference] = scene.reference_name

    def chosen(key: str, value: str, names: dict[str, str]) -> Props:
        data = [{"value": code, "label": name} for code, name in names.items()]
        return {ids.control(key, "select"): {"data": data, "value": value}}

    return {
        **chosen("area", link.area, places),
        **chosen("group", view.group or ALL_GROUPS, {ALL_GROUPS: "All groups"} | labels.groups),
        **chosen("compare", reference, references),
        **chosen("working_ages", str(view.working_ages), ages),
        **{
            ids.control(key, "switch"): {"value": getattr(view, key)}
            for key in ("pyramid", "stack", "ratio", "index")
        },
        ids.control("working_ages", "text"): {"value": ""},
        ids.control("tab", "tabs"): {"value": view.tab},
        ids.control("year", "box"): {"value": link.year},
        ids.control("year", "slider"): {
            "value": link.year,
            "min": scene.facts.base_year,
            "max": link.end,
        },
        _PIN: {
            "data-value": link.short_form(link.scenario.replace(end=None)),
            "disabled": scene.is_reference,
        },
    }


def _sources(scene: Scene) -> Props:
    children = [
        html.P("These are projections: what would follow from the assumptions, not a forecast."),
        html.H3("Our estimates"),
        html.Ul([*map(html.Li, scene.facts.estimates)]),
        html.H3("Sources"),
        html.Ul([*map(html.Li, scene.facts.sources)]),
        html.P(
            "Contains public sector information licensed under the Open Government Licence v3.0."
        ),
    ]
    return {ids.SOURCES: {"children": children}}
