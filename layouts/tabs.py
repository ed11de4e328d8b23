"""The Explore page's tabs: their charts, the controls beside them, and the work they wait for."""

from collections.abc import Callable

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from popscope.layouts import assumptions, ids, places, widgets
from popscope.layouts.charts import across_places, drivers, fans, groups, lines, maps, reliance
from popscope.layouts.charts.pyramid import pyramid, pyramid_of_group
from popscope.layouts.charts.style import Chart
from popscope.layouts.scene import Scene
from popscope.layouts.widgets import Props, action, select, switch
from popscope.service.drivers import DriversRequest
from popscope.service.fans import FanRequest
from popscope.service.places import AuthoritiesRequest
from popscope.service.work import Work

# A chart is None while the work that it needs is still being done.
TABS: dict[str, dict[str, Callable[[Scene], Chart | None]]] = {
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
        "paths": reliance.paths,
        "clusters": reliance.clusters,
        "smaller": groups.shares_in_year,
        "ages": reliance.group_ages,
        "profile": pyramid_of_group,
    },
    "places": {
        "map": maps.place_map,
        "multiples": across_places.small_multiples,
        "households": across_places.households,
        "segregation": across_places.segregation,
    },
    "drivers": {
        "components": drivers.components,
        "split": drivers.split,
        "waterfall": drivers.waterfall,
        "tornado": drivers.tornado,
    },
}
# The browser needs about 40 ms a chart, so the rest wait until a slider comes to rest.
_CHARTS_DURING_A_DRAG = 2
_RANKING = "ranking"


def work_for(scene: Scene) -> Work | None:
    """Return what the tab on show needs from a background job."""
    link = scene.link
    if link.view.tab == "drivers":
        return DriversRequest.of(link)
    if link.view.tab == "places":
        return AuthoritiesRequest.of(link) if link.view.level == "authorities" else None
    if scene.simulations:
        return scene.simulations.for_a_page()
    return FanRequest.of(link) if scene.has_bands else None


def tabs() -> Component:
    controls = _chart_controls()
    cards = {
        tab: [widgets.card(name, controls.get(name, [])) for name in charts]
        for tab, charts in TABS.items()
    }
    place_map, *others = cards["places"]
    cards["places"] = [_place_controls(), place_map, _ranking(), *others]
    return widgets.tab_set("tab", {tab: (tab.title(), cards[tab]) for tab in TABS})


def state(scene: Scene, dragging: bool) -> Props:
    has_groups = len(scene.facts.labels.groups) > 1
    absent = {"segregation"} if not has_groups else set()
    absent |= {"map", "segregation"} if len(scene.facts.labels.areas) == 1 else set()
    props: Props = {ids.part("diversity", "tab"): {"disabled": not has_groups}}
    for tab, charts in TABS.items():
        for position, (name, draw) in enumerate(charts.items()):
            card = ids.part(name, "card")
            if tab != scene.link.view.tab:
                props[card] = {"className": "card unseen"}
            elif name in absent:
                props[card] = {"className": "card absent"}
            elif dragging and position >= _CHARTS_DURING_A_DRAG:
                props[card] = {"className": "card behind"}
            elif chart := draw(scene):
                props |= widgets.card_state(name, chart)
            else:
                props[card] = {"className": "card unseen waiting"}
    return props | _ranking_state(scene, dragging)


def _ranking_state(scene: Scene, dragging: bool) -> Props:
    card = ids.part(_RANKING, "card")
    if scene.link.view.tab != "places":
        return {card: {"className": "card unseen"}}
    if len(scene.facts.labels.areas) == 1:
        return {card: {"className": "card absent"}}
    if dragging:
        return {card: {"className": "card behind"}}
    found = places.places_of(scene)
    if found is None:
        return {card: {"className": "card unseen waiting"}}
    return {
        card: {"className": "card"},
        ids.part(_RANKING, "title"): {"children": f"{found.indicator.label}, place by place"},
        ids.PLACES_TABLE: {"data": places.table(found)},
    }


def _ranking() -> Component:
    children = [
        html.H2(id=ids.part(_RANKING, "title")),
        html.P(
            "Our estimates. Sort by a heading, or choose a name.",
            className="subtitle",
        ),
        html.Div(id=ids.part(_RANKING, "table"), className="scroll"),
    ]
    return html.Section(children, id=ids.part(_RANKING, "card"), className="card unseen")


def _place_controls() -> Component:
    controls = [
        select("measure", "Colour by", searchable=True, size="xs"),
        switch("show", "Show", {"change": "Change", "value": "Value"}),
        switch("level", "Places", {"regions": "Regions", "authorities": "Local authorities"}),
    ]
    return html.Div(controls, className="chart-controls across")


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
        "fan": [
            switch("trend", "Trend line", {"none": "Projection", "simple": "With simple trend"})
        ],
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
        "smaller": [assumptions.control("fertility_convergence")],
        "households": [assumptions.control("household_size_trend")],
    }
