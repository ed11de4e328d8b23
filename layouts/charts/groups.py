"""Ethnic groups' shares of a place."""

import numpy as np

from popscope.layouts import words
from popscope.layouts.charts import style
from popscope.layouts.charts.style import Chart, EndLabel
from popscope.layouts.scene import Scene

_CAVEAT = "Ethnic group is how people describe themselves: it is not citizenship or birthplace."


def colour_of(index: int) -> str:
    return style.GROUP_COLOURS[index % len(style.GROUP_COLOURS)]


def shares_over_time(scene: Scene) -> Chart:
    shares, names = scene.own.group_shares, list(scene.facts.labels.groups.values())
    middles = shares[-1].cumsum() - shares[-1] / 2
    traces, labels = [], []
    for index, name in enumerate(names):
        stacked = {"stackgroup": "groups", "fillcolor": colour_of(index)}
        traces.append(
            style.line(name, scene.years, shares[:, index], width=0.5, color="white") | stacked
        )
        labels.append(EndLabel(name, middles[index], style.INK, swatch=colour_of(index)))
    group = scene.link.view.group
    named = scene.facts.labels.groups_in(group)[0] if group else int(np.argmax(shares[0]))
    ends = (scene.facts.base_year, shares[0, named]), (scene.link.year, shares[scene.at, named])
    return Chart(
        words.change(f"The {names[named]} share", "share", *ends),
        f"Share of the population by ethnic group (our estimate), {scene.place}",
        style.over_time(scene, traces, labels, np.linspace(0, 1, 6), "share", label_characters=18),
        style.source(scene, _CAVEAT),
    )


def shares_in_year(scene: Scene) -> Chart:
    """The smaller groups, which a stack cannot show well."""
    shares, year, base_year = scene.own.group_shares, scene.link.year, scene.facts.base_year
    order = np.argsort(shares[0])[:-1]
    every_name = list(scene.facts.labels.groups.values())
    names = [style.as_text(every_name[index]) for index in order]
    now, before = shares[scene.at, order], shares[0, order]
    bars = {
        "type": "bar",
        "orientation": "h",
        "name": str(year),
        "x": style.plotted(now),
        "y": names,
        "marker": {"color": [colour_of(index) for index in order]},
    }
    ticked = {"symbol": "line-ns", "size": 16, "line": {"width": 2, "color": style.INK}}
    marks = {"type": "scatter", "mode": "markers", "name": str(base_year), "marker": ticked}
    gain = int(np.argmax(now - before))
    ends = (base_year, before[gain]), (year, now[gain])
    figure = style.figure(
        [bars, marks | {"x": style.plotted(before), "y": names}],
        margin={"l": 124, "r": 18, "t": 10, "b": 26},
        xaxis=style.value_axis(
            style.round_ticks(0, style.extent([shares[:, order]])[1], 5), "share"
        ),
        yaxis={"fixedrange": True, "ticklabelstandoff": 6, "dtick": 1, "showgrid": False},
        hovermode="y unified",
    )
    return Chart(
        words.change(f"The {every_name[order[gain]]} share", "share", *ends),
        f"Share in {year} of each group but the largest (our estimate), {scene.place}",
        figure,
        style.source(
            scene, f"Black marks: {base_year}. The title names the group that gains most."
        ),
    )
