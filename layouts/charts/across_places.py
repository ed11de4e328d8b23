"""The Places tab's charts over time: each region's course, households, and dissimilarity."""

import math
import textwrap
from typing import Any

import numpy as np

from popscope.engine.indicators import dissimilarity
from popscope.layouts import words
from popscope.layouts.charts import style
from popscope.layouts.charts.lines import Line, lines_chart
from popscope.layouts.charts.style import SMALL_CELLS, Chart
from popscope.layouts.places import regions_of
from popscope.layouts.scene import Scene
from popscope.service.places import GROUP_TOTALS, AuthoritiesRequest

_COLUMNS = 4


def small_multiples(scene: Scene) -> Chart:
    places = regions_of(scene)
    course = places.course * (100 if places.unit == "ratio" else 1)
    ticks = style.round_ticks(*style.extent([course]), 4)
    rows, years = math.ceil(len(places.codes) / _COLUMNS), scene.years
    traces, headings = [], []
    for index, name in enumerate(places.names):
        row, column = divmod(index, _COLUMNS)
        on = {"xaxis": _axis("x", column), "yaxis": _axis("y", row)}
        colour = style.PLUM if places.codes[index] == scene.link.area else style.SCENARIO
        dot = {"mode": "markers", "marker": {"color": colour, "size": 7}, "hoverinfo": "skip"}
        traces += [
            style.line(name, years, course[:, index], color=colour, width=2) | on,
            style.line(name, years[[places.at]], course[[places.at], index]) | on | dot,
        ]
        title = "<br>".join(map(style.as_text, textwrap.wrap(name, 13)))
        headings.append(
            {"text": title, "font": {"size": 11, "color": style.INK}, "showarrow": False}
            | {"x": 0, "y": 1, "xref": f"{on['xaxis']} domain", "yref": f"{on['yaxis']} domain"}
            | {"xanchor": "left", "yanchor": "bottom", "align": "left", "borderpad": 0}
        )
    across: dict[str, Any] = {"showgrid": False, "fixedrange": True, "tickfont": {"size": 10}}
    across |= {
        "tickvals": years[[0, -1]].tolist(),
        "tickformat": "d",
        "range": [int(years[0]) - len(years) / 8, int(years[-1]) + len(years) / 8],
    }
    up = style.value_axis(ticks, places.unit) | {"tickfont": {"size": 10}}
    axes = {_axis("xaxis", column): across for column in range(_COLUMNS)}
    axes |= {_axis("yaxis", row): up for row in range(rows)}
    figure = style.figure(
        traces,
        grid={"rows": rows, "columns": _COLUMNS, "pattern": "coupled", "xgap": 0.05, "ygap": 0.32},
        margin={"l": 44, "r": 6, "t": 32, "b": 22},
        annotations=headings,
        **axes,
    )
    rising = int((places.changes[places.at] > 0).sum())
    title = (
        f"{places.indicator.label}: higher in {years[places.at]} than in {years[places.first]} "
        f"in {rising} of the {len(places.codes)} regions and countries"
    )
    if places.at == places.first:
        title = f"{places.indicator.label}, region by region"
    remark = f"Every panel has the same scale. Dots: {years[places.at]}."
    return Chart(title, places.subtitle(every_year=True), figure, style.source(scene, remark))


def households(scene: Scene) -> Chart:
    own, size = scene.own["households"], scene.own["household_size"]
    ends = (scene.facts.base_year, own[0]), (scene.link.year, own[scene.at])
    sizes = " to ".join(dict.fromkeys(words.value(size[at], "number") for at in (0, scene.at)))
    return lines_chart(
        scene,
        words.change("The number of households", "people", *ends),
        f"Households (our estimate), with {sizes} residents each, {scene.who}",
        [Line("Households", style.SCENARIO, own, scene.reference["households"])],
        "people",
        from_zero=False,
    )


def segregation(scene: Scene) -> Chart | None:
    """Across the whole baseline's regions; or across the authorities of the area on show."""
    labels, view, remarks = scene.facts.labels, scene.link.view, []
    area = labels.authorities[scene.link.area].region if scene.link.is_local else scene.link.area
    if view.level == "regions":
        area = labels.whole if area in labels.areas else area
        values = scene.result.indicators(area, view.group)["dissimilarity"]
    elif table := AuthoritiesRequest.of(scene.link).cached():
        inside = np.isin(list(labels.authorities), labels.authorities_in(area))
        values = dissimilarity(
            table[GROUP_TOTALS][:, inside].astype(float), scene.own.selection.group
        )
        remarks.append(SMALL_CELLS)
    else:
        return None
    who = f"the {labels.groups[view.group]} group" if view.group else "a typical ethnic group"
    ends = (scene.facts.base_year, values[0]), (scene.link.year, values[scene.at])
    ticks = style.round_ticks(0, style.extent([values])[1])
    line = style.line("Dissimilarity", scene.years, values, color=style.SCENARIO)
    return Chart(
        words.change("The dissimilarity index", "number", *ends),
        f"Share of {who} who would have to move to be spread as others are (our estimate), "
        f"across {view.level}, {labels.name_of(area)}",
        style.over_time(scene, [line], [], ticks, "number"),
        style.source(scene, "0 is an even spread, and 1 is living wholly apart.", *remarks),
    )


def _axis(name: str, index: int) -> str:
    return f"{name}{index + 1 if index else ''}"
