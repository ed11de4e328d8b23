"""Charts along an axis: lines with their bands, stacks, small multiples and a curve."""

import math
import textwrap
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any

from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_LEGEND_POSITION, XL_TICK_MARK
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Pt

from popscope.exports import text
from popscope.exports.slides import drawing, native
from popscope.exports.slides.drawing import CHARACTER_WIDTH, LINE_HEIGHT, Box
from popscope.exports.slides.native import Drawn
from popscope.layouts.charts import style
from popscope.layouts.reading import Series, less, plain

_LABEL_SIZE, _LABEL_CHARACTERS = 12, 24
_PANEL_COLUMNS = 6


def over_years(drawn: Drawn, box: Box) -> None:
    reading = drawn.reading
    if any(each.role == "layer" for each in reading.series):
        _stack(drawn, box)
        return
    box = drawing.key(drawn.shapes, drawn.key, box)
    # Office has no bands, so each is a stack of areas: an unseen one, and then those between edges.
    edges = [each for each in reading.series if each.role == "low"]
    edges += [each for each in reversed(reading.series) if each.role == "high"]
    areas = [(each.name, each.values) for each in edges[:1]]
    areas += [(f"{b.name} less {a.name}", less(b.values, a.values)) for a, b in pairwise(edges)]
    bars = [each for each in reading.series if each.role == "bars"]
    lines = [each for each in reading.series if each.role in ("line", "points")]
    columns = [*areas, *((each.name, each.values) for each in (*bars, *lines))]
    chart = drawn.by_category(XL_CHART_TYPE.LINE, box, reading.rows, columns)
    _axes(drawn, chart, drawn.layout["yaxis"]["tickvals"], are_bars=bool(bars))

    made = list(chart.plots[0].series)
    for series, each in zip(made[len(areas) + len(bars) :], lines, strict=True):
        native.stroke(series, each.trace)
    labels = _labelled(drawn, lines)
    widest = max((len(line) for _, wrapped, _ in labels for line in wrapped), default=0)
    plot = box.inset(52, 10, 24 + widest * _LABEL_SIZE * CHARACTER_WIDTH * 1.1, 26)
    native.plot_within(chart, box, plot)
    _end_labels(drawn, made[len(areas) + len(bars) :], lines, labels, box, plot)
    if bars:
        moved = _move(chart, made[len(areas) : len(areas) + len(bars)], "bar")
        for series, each in zip(moved, bars, strict=True):
            native.fill(series, each.trace["marker"]["color"])
    if areas:
        for at, series in enumerate(_move(chart, made[: len(areas)], "area")):
            css = edges[-1].trace["fillcolor"] if at else None
            drawing.paint(series.format.fill, css, layers=min(at, len(areas) - at))
            series.format.line.fill.background()
    if any(_skips_years(each) for each in lines):
        chart._chartSpace.xpath(".//c:dispBlanksAs")[0].set("val", "span")


def panels(drawn: Drawn, box: Box) -> None:
    reading = drawn.reading
    found = [
        list(e) for _, e in groupby(reading.series, lambda e: (e.trace["xaxis"], e.trace["yaxis"]))
    ]
    if len(found[0]) > 1:
        looks = [(plain(each.trace["name"]), each.trace["line"]) for each in found[0]]
        entries = [(name, "- - -" if "dash" in e else "——", e["color"]) for name, e in looks]
        box = drawing.key(drawn.shapes, entries, box)
    across = min(len(found), _PANEL_COLUMNS)
    width, height = box.width / across, box.height / math.ceil(len(found) / across)
    for index, lines in enumerate(found):
        row, column = divmod(index, across)
        cell = Box(box.left + column * width, box.top + row * height, width, height)
        name = lines[0].trace.get("meta", lines[0].name)
        heading = cell.inset(top=4, right=4)._replace(height=14)
        drawing.text_box(drawn.shapes, "Panel", name, heading, (11, 8), anchor=MSO_ANCHOR.BOTTOM)
        cell = cell.inset(top=18)
        columns = [(each.name, each.values) for each in lines]
        chart = drawn.by_category(XL_CHART_TYPE.LINE, cell, reading.rows, columns, name)
        axis = drawn.layout[lines[0].trace["yaxis"].replace("y", "yaxis")]
        ticks = axis.get("tickvals") or style.round_ticks(*axis["range"], 3).tolist()
        _axes(drawn, chart, ticks, every=max(len(reading.rows) - 1, 1))
        chart.font.size = Pt(9)
        native.plot_within(chart, cell, cell.inset(38, 7, 16, 18))
        marked = next(e["x"][0] for e in drawn.chart.figure["data"] if e["mode"] == "markers")
        for series, each in zip(chart.plots[0].series, lines, strict=True):
            native.stroke(series, each.trace)
            native.dot(series.points[reading.rows.index(marked)], each.trace["line"]["color"], 5)


def curve(drawn: Drawn, box: Box) -> None:
    found = drawn.reading.series
    chart = drawn.by_position(
        box, [(each.name, each.trace["x"], each.trace["y"]) for each in found]
    )
    native.value_axis(chart.category_axis, drawn.layout["xaxis"]["tickvals"], False)
    native.value_axis(chart.value_axis, drawn.layout["yaxis"]["tickvals"], False)
    chart.category_axis.has_major_gridlines = False
    chart.category_axis.format.line.color.rgb = drawing.colour(style.REFERENCE)
    for series, each in zip(chart.plots[0].series, found, strict=True):
        native.stroke(series, each.trace)
        if each.role == "points":
            native.label(series.points[0], [each.name], style.INK, XL_LABEL_POSITION.ABOVE)


def _stack(drawn: Drawn, box: Box) -> None:
    found = drawn.reading.series
    columns = [(each.name, each.values) for each in found]
    chart = drawn.by_category(XL_CHART_TYPE.AREA_STACKED, box, drawn.reading.rows, columns)
    _axes(drawn, chart, drawn.layout["yaxis"]["tickvals"])
    for series, each in zip(chart.plots[0].series, found, strict=True):
        drawing.paint(series.format.fill, each.trace["fillcolor"])
    native.legend(chart, XL_LEGEND_POSITION.RIGHT, 12 if len(found) <= 14 else 10)


def _axes(
    drawn: Drawn, chart: Any, ticks: Sequence[float], every: int = 0, are_bars: bool = False
) -> None:
    years = len(drawn.reading.rows)
    every = every or next((step for step in (1, 2, 5, 10, 20) if years <= 11 * step), 50)
    native.value_axis(chart.value_axis, ticks, drawn.reading.unit == "%")
    native.category_axis(chart.category_axis, every)
    if ticks[0] >= 0:
        chart.category_axis.major_tick_mark = XL_TICK_MARK.OUTSIDE
    axis = chart.value_axis._element
    for old in axis.xpath("c:crossBetween"):
        axis.remove(old)
    crossing = drawing.element(f'<c:crossBetween val="{"between" if are_bars else "midCat"}"/>')
    axis.xpath("c:crosses")[0].addnext(crossing)


def _skips_years(line: Series) -> bool:
    return line.role == "line" and any(b - a > 1 for a, b in pairwise(line.trace["x"]))


def _move(chart: Any, series: Sequence[Any], kind: str) -> list[Any]:
    """Move series from the lines to a plot of another kind, behind them on the same axes."""
    lines = chart._chartSpace.xpath(".//c:lineChart")[0]
    start = {
        "area": '<c:grouping val="stacked"/>',
        "bar": '<c:barDir val="col"/><c:grouping val="clustered"/>',
    }[kind]
    plot = drawing.element(f'<c:{kind}Chart>{start}<c:varyColors val="0"/></c:{kind}Chart>')
    for each in series:
        for only_for_lines in each._element.xpath("c:marker | c:smooth"):
            each._element.remove(only_for_lines)
        plot.append(each._element)
    if kind == "bar":
        plot.append(drawing.element('<c:gapWidth val="0"/>'))
    for axis in lines.xpath("c:axId/@val"):
        plot.append(drawing.element(f'<c:axId val="{axis}"/>'))
    lines.addprevious(plot)
    return list(chart.plots[len(chart.plots) - 2].series)


def _labelled(drawn: Drawn, lines: list[Series]) -> list[tuple[int, list[str], str]]:
    """Return the index, the label's lines and its colour, for each that the page labels."""

    def squeezed(name: str) -> str:
        return "".join(name.split())

    found: dict[int, tuple[int, list[str], str]] = {}
    for note in drawn.layout.get("annotations", ()):
        words, ink = plain(note["text"]), note["font"]["color"]
        # The best has the label's colour and just its name; "Exodus" also labels "Exodus, up".
        ranked = sorted(
            (each.trace["line"].get("color") != ink, len(each.name), at)
            for at, each in enumerate(lines)
            if squeezed(each.name).startswith(squeezed(words))
            and at not in found
            and any(value is not None for value in each.values)
        )
        if ranked:
            name = lines[at := ranked[0][2]].name
            name = name if squeezed(name) == squeezed(words) else words
            wrapped = textwrap.wrap(name, _LABEL_CHARACTERS, max_lines=3, placeholder="…")
            found[at] = (at, wrapped or [text.cut(name, _LABEL_CHARACTERS)], ink)
    return list(found.values())


def _end_labels(
    drawn: Drawn,
    made: Sequence[Any],
    lines: list[Series],
    labels: list[tuple[int, list[str], str]],
    box: Box,
    plot: Box,
) -> None:
    """Label each line's last point, so that labels follow an edit; and nudge them apart."""
    low, *_, high = drawn.layout["yaxis"]["tickvals"]
    ends = {}
    for at, _, _ in labels:
        last, value = [(row, e) for row, e in enumerate(lines[at].values) if e is not None][-1]
        ends[at] = (last, plot.height * (value - low) / (high - low))
    labels = sorted(labels, key=lambda label: ends[label[0]][1])
    halves = [len(wrapped) * _LABEL_SIZE * LINE_HEIGHT / 2 + 1 for _, wrapped, _ in labels]
    heights = [ends[at][1] for at, _, _ in labels]
    floor, ceiling = -6.0, plot.height + 8
    for index, half in enumerate(halves):
        heights[index] = max(heights[index], floor + half)
        floor = heights[index] + half
    for index, half in reversed(list(enumerate(halves))):
        heights[index] = min(heights[index], ceiling - half)
        ceiling = heights[index] - half
    span = max(len(drawn.reading.rows) - 1, 1)
    for (at, wrapped, ink), height in zip(labels, heights, strict=True):
        last, own = ends[at]
        shift = (plot.width * (1 - last / span) / box.width, (own - height) / box.height)
        native.label(made[at].points[last], wrapped, ink, XL_LABEL_POSITION.RIGHT, shift)
