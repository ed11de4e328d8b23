"""What makes the population change, and which assumptions matter most."""

import math

from popscope.engine import drivers
from popscope.engine.scenario import PARAMETERS
from popscope.layouts import words
from popscope.layouts.charts import rows, style
from popscope.layouts.charts.style import Chart, Trace
from popscope.layouts.scene import Scene
from popscope.service.drivers import DriversRequest, MigrationShare, Swing

_COMPONENTS = {
    "births": "Births",
    "deaths": "Deaths",
    "arrivals": "Arrivals from abroad",
    "departures": "Departures for abroad",
    "moves": "Net moves within the UK",
}
_SPLIT = {
    "momentum": "Momentum",
    "fertility": "Fertility",
    "mortality": "Mortality",
    "moves": "Moves within the UK",
    "migration": "International migration",
}
_SIDES = {"Assumption lowered": ("▨", rows.LOSS), "Raised": ("■", rows.GAIN)}
_SHORT_NAMES = {"fertility_convergence": "Fertility convergence", "phase_in_by": "Phase-in year"}


def components(scene: Scene) -> Chart:
    flows = drivers.components(scene.own.selection)
    parts = {key: float(values[scene.flow_at]) for key, values in flows.items()}
    natural, net = parts["births"] + parts["deaths"], parts["arrivals"] + parts["departures"]
    more, fewer = ("births", "deaths") if natural > 0 else ("deaths", "births")
    causes = [
        f"{more} outnumber {fewer} by {_size(natural)}"
        if round(natural)
        else "births match deaths",
        f"net migration from abroad {_adds(net)}",
    ]
    if round(parts["moves"]):
        verb = "add" if parts["moves"] > 0 else "take away"
        causes.append(f"moves within the UK {verb} {_size(parts['moves'])}")
    return Chart(
        f"By {_year(scene)}, {rows.listed(causes)}",
        f"Components of change, {_span(scene)}, in people, {scene.who}",
        rows.cascade(_named(parts, _COMPONENTS), "Change"),
        style.source(scene, "The parts add up to the change, but for rounding."),
    )


def split(scene: Scene) -> Chart | None:
    found = DriversRequest.of(scene.link).cached()
    if found is None:
        return None
    parts = found.split(_year(scene), scene.link.view.group)
    net = float(scene.own["net_migration"][1 : scene.flow_at + 1].sum())
    share = MigrationShare(sum(parts.values()), net, parts["migration"])
    remarks = [
        "Momentum is what the ages of the population would do alone. Fertility is the effect of "
        "differing from replacement; mortality, of changing death rates. Migration includes "
        "migrants' later births and deaths.",
        _direct_share(share),
        "Fertility includes babies whose group is not their mother's."
        if scene.link.view.group
        else "",
    ]
    return Chart(
        _migration_finding(share, _year(scene)),
        f"Change by driver (Bongaarts and Bulatao), {_span(scene)}, in people, {scene.who}",
        rows.cascade(_named(parts, _SPLIT), "Change"),
        style.source(scene, *remarks),
    )


def waterfall(scene: Scene) -> Chart | None:
    year, other = _year(scene), scene.reference_name
    subtitle = f"Difference from {other} in {year} by assumption, in people, {scene.who}"
    if scene.is_reference:
        advice = (
            "Change an assumption or choose another scenario, and this chart will show how much "
            "of the difference each assumption makes."
        )
        title = f"This is the reference scenario, {other}, so there is no difference to explain"
        return Chart(title, subtitle, rows.message(advice), style.source(scene))
    found = DriversRequest.of(scene.link).cached()
    if found is None:
        return None
    parts = found.waterfall(year, scene.link.view.group)
    if not any(map(round, parts.values())):
        title = f"The population in {year} is the same as in {other}"
        advice = f"The assumptions that differ do not change the number of people by {year}."
        return Chart(title, subtitle, rows.message(advice), style.source(scene))
    own, reference = (words.people(of.total[scene.flow_at]) for of in (scene.own, scene.reference))
    remarks = [f"{other}: {reference}. {scene.name}: {own}."]
    if len(parts) > 1:
        remarks.append("Each bar is the mean effect over every order of making the changes.")
    return Chart(
        _difference_finding(parts, year, other),
        subtitle,
        rows.cascade(parts, "Difference"),
        style.source(scene, *remarks),
    )


def tornado(scene: Scene) -> Chart | None:
    found = DriversRequest.of(scene.link).cached()
    if found is None:
        return None
    year = _year(scene)
    swings = found.tornado(year, scene.link.view.group)
    names = [style.as_text(f"{_name(each.key)} {_moves(each)}") for each in swings]
    figure = style.figure(
        [_side(swings, 0), _side(swings, 1)],
        margin={"l": 16 + round(5.7 * max(map(len, names), default=0)), "r": 14, "t": 22, "b": 24},
        xaxis=rows.across([effect for each in swings for effect in each.effects]),
        yaxis=rows.down(names, size=11, least=6),
        barmode="overlay",
        annotations=[rows.key(_SIDES)],
    )
    settings = scene.result.scenario
    phase_in_by = settings.phase_in_by or scene.facts.phase_in_by
    remarks = [
        "Fertility moves in children per woman, net migration in people a year and other rates and "
        f"flows in percentage points, phased in by {phase_in_by}. "
        "The steps are not equally likely.",
        "Unequal steps were cut short by a limit."
        if any(sum(each.moves) for each in swings)
        else "",
        "Net migration is set, so the other flows change only who comes and goes."
        if settings.net_migration is not None
        else "",
    ]
    return Chart(
        _sensitivity_finding(swings, year),
        f"Effect on the population in {year} of moving one assumption, in people, {scene.who}",
        figure,
        style.source(scene, *remarks),
    )


def _year(scene: Scene) -> int:
    """Nothing has changed yet in the base year, so it shows the first year's change."""
    return int(scene.years[scene.flow_at])


def _span(scene: Scene) -> str:
    return f"{scene.facts.base_year} to {_year(scene)}"


def _size(count: float) -> str:
    return words.people(abs(count))


def _adds(count: float) -> str:
    if not round(count):
        return "adds nobody"
    return f"{'adds' if count > 0 else 'takes away'} {_size(count)}"


def _named(parts: dict[str, float], names: dict[str, str]) -> dict[str, float]:
    return {name: parts[key] for key, name in names.items() if key != "moves" or round(parts[key])}


def _migration_finding(share: MigrationShare, year: int) -> str:
    """A percentage reads well only from 0 to 100, so the other cases are put in people."""
    change, without = share.change, share.change - share.effect

    def does(count: float, ending: str = "") -> str:
        if not round(count):
            return f"end{ending} where it began"
        return f"{'grow' if count > 0 else 'fall'}{ending} by {_size(count)}"

    if not round(share.effect):
        return f"The population {does(change, 's')} to {year}, and migration plays no part"
    if 0.005 < share.overall < 0.995:
        what = f"the {'growth' if change > 0 else 'fall'} of {_size(change)}"
        return f"International migration accounts for {share.overall:.0%} of {what} to {year}"
    return (
        f"The population {does(change, 's')} to {year}; with no international migration it "
        f"would {does(without)}"
    )


def _direct_share(share: MigrationShare) -> str:
    if not round(share.effect) or not math.isfinite(share.overall):
        return ""
    if share.overall < 0 or share.direct < 0:
        return f"Net migrants alone number {words.people(share.net_migrants)}."
    return (
        f"Its share of the change is {share.overall:,.0%}, or {share.direct:,.0%} counting net "
        "migrants alone."
    )


def _in_sentence(name: str) -> str:
    return name if name.startswith(("British", "EU")) else name[0].lower() + name[1:]


def _difference_finding(parts: dict[str, float], year: int, other: str) -> str:
    gap = sum(parts.values())
    if not round(gap):
        return f"The assumptions cancel out, leaving the population in {year} as in {other}"
    lead = f"{_size(gap)} {'more' if gap > 0 else 'fewer'} people in {year} than in {other}"
    pushing = {name: abs(part) for name, part in parts.items() if part * gap > 0 and round(part)}
    most = max(pushing.values(), default=0)
    names = [_in_sentence(name) for name, part in pushing.items() if _size(part) == _size(most)]
    if not names:
        return lead
    if len(names) > 1:
        return f"{lead}, with equal parts from {rows.listed(names)}"
    alone = sum(bool(round(part)) for part in parts.values()) == 1
    return f"{lead}, {'all' if alone else 'with the largest part'} from {names[0]}"


def _name(key: str) -> str:
    return _SHORT_NAMES.get(key, PARAMETERS[key].label)


def _moves(swing: Swing) -> str:
    texts = [words.short(float(f"{abs(each):.3g}")) for each in swing.moves]
    if texts[0] == texts[1]:
        return f"±{texts[0]}"
    signed = zip((words.MINUS, "+"), texts, strict=True)
    return "/".join(sign + text for sign, text in signed if text != "0")


def _move(swing: Swing, side: int) -> str:
    unit, amount = PARAMETERS[swing.key].unit, abs(swing.moves[side])
    unit = "points" if unit.startswith("%") else "years" if unit == "year" else unit
    return f"{('down', 'up')[side]} by {amount:,.6g} {unit}"


def _side(swings: list[Swing], side: int) -> Trace:
    """The bars of the moves down (0) or up (1). Those down are hatched, for want of colour."""
    hatched = {"shape": "/", "size": 5, "solidity": 0.5, "bgcolor": "white", "fgcolor": rows.LOSS}
    lowered = {"color": rows.LOSS, "pattern": hatched, "line": {"color": rows.LOSS, "width": 1}}
    return rows.bars(
        list(_SIDES)[side],
        [each.effects[side] for each in swings],
        marker={"color": rows.GAIN} if side else lowered,
        # Where both fall on one side of zero, the bar on top must not hide the other.
        width=[0.3 if side and math.prod(each.effects) > 0 else 0.66 for each in swings],
        hovertext=[
            style.as_text(f"{_name(each.key)}\n{_move(each, side)}: ").replace("\n", "<br>")
            + (words.difference(each.effects[side], "people") or "0")
            for each in swings
        ],
    )


def _sensitivity_finding(swings: list[Swing], year: int) -> str:
    sizes = [max(map(abs, each.effects)) for each in swings]
    if not any(map(round, sizes)):
        return f"None of these steps changes the population in {year}"
    tied = [
        each for each, size in zip(swings, sizes, strict=True) if _size(size) == _size(sizes[0])
    ]
    if len(tied) > 1:
        names = rows.listed([_in_sentence(_name(each.key)) for each in tied])
        return f"Of these steps, {names} matter most: each is worth {_size(sizes[0])} by {year}"
    first = swings[0]
    side = int(abs(first.effects[1]) >= abs(first.effects[0]) - 0.5)
    return (
        f"Of these steps, {_in_sentence(_name(first.key))} matters most: {_move(first, side)}, "
        f"it {_adds(first.effects[side])} by {year}"
    )
