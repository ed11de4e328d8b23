"""The panel of assumptions: its controls, made from the parameter table, and their state."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from popscope.engine.parameters import long_run, to_text
from popscope.engine.scenario import PARAMETERS
from popscope.layouts import ids, words
from popscope.layouts.charts.sparklines import sparkline
from popscope.layouts.scene import Scene
from popscope.layouts.widgets import Props, button, fold, named, select
from popscope.service import baselines, edits

_FIRST = ("tfr", "mortality_improvement", "net_migration", "phase_in_by")
_FLOWS = tuple(key for key in PARAMETERS if key.startswith(("immigration", "emigration")))
# These stand beside the charts that they move.
_ELSEWHERE = ("fertility_convergence", "household_size_trend")
_OTHERS = tuple(key for key in PARAMETERS if key not in _FIRST + _FLOWS + _ELSEWHERE)
_MIX_NOTE, _FLOWS_FOLD = "flows-note", "flows"
_LATEST_PHASE_IN_SHOWN = 50


def panel() -> Component:
    return html.Aside(
        [
            html.Div(
                [
                    html.H2("Assumptions"),
                    button("Reset all", "preset", id=ids.part("preset", "reset")),
                ],
                className="row",
            ),
            select("baseline", "Baseline"),
            select("preset", "Start from a published variant", placeholder="Your own assumptions"),
            *map(control, _FIRST),
            fold(
                "Migration by citizenship",
                [html.P(id=_MIX_NOTE, className="help"), *map(control, _FLOWS)],
                id=_FLOWS_FOLD,
            ),
            fold("More settings", [*map(control, _OTHERS)]),
        ],
        id="assumptions",
        **named("Assumptions"),
    )


def control(key: str) -> Component:
    parameter = PARAMETERS[key]
    name = f"{parameter.label}, {parameter.unit}"
    is_year = parameter.unit == "year"
    box = dmc.NumberInput(
        id=ids.control(key, "box"),
        step=parameter.step,
        thousandSeparator="" if is_year else ",",
        allowedDecimalSeparators=["."],
        hideControls=True,
        debounce=True,
        size="xs",
        className="box",
        **named(name),
    )
    label = [html.Strong(parameter.label), None if is_year else html.Span(parameter.unit)]
    reset = button("↺", key, id=ids.part(key, "reset"), label=f"Reset {parameter.label}")
    children = [
        html.Div([html.Div(label, className="name"), box, reset], className="row"),
        dmc.Slider(
            id=ids.control(key, "slider"),
            step=parameter.step,
            thumbLabel=name,
            label=None,
            updatemode="drag",
            size="sm",
            thumbSize=18,
        ),
        html.P(parameter.help, className="help"),
    ]
    if parameter.kind == "assumption":
        path = dmc.TextInput(
            id=ids.control(key, "path"),
            description="Pairs of year:value. Press Enter to apply.",
            inputWrapperOrder=["input", "description"],
            debounce=True,
            size="xs",
            spellCheck=False,
            **named(f"Path of {parameter.label}"),
        )
        summary = html.Summary(id=ids.part(key, "path-summary"))
        children += [
            html.Img(id=ids.part(key, "chart"), className="sparkline", alt=""),
            html.Details([summary, path], className="path"),
        ]
    return html.Div(children, className="control", id=ids.part(key, "control"))


def state(scene: Scene) -> Props:
    link = scene.link
    changes = scene.result.scenario.changes
    presets = [{"value": code, "label": each.name} for code, each in scene.facts.presets.items()]
    bases = [{"value": each.facts.id, "label": each.facts.name} for each in baselines.available()]
    props: Props = {
        ids.control("baseline", "select"): {"data": bases, "value": scene.facts.id},
        _FLOWS_FOLD: {"hidden": set(_FLOWS) <= set(scene.facts.unused)},
        ids.control("preset", "select"): {"data": presets, "value": scene.preset},
        ids.part("preset", "reset"): {"disabled": not changes.keys() - {"end"}},
        _MIX_NOTE: {
            "children": "Net migration is set above, so immigration is rescaled to meet it, and "
            "these change only the mix. Reset it to let them move the total."
            if "net_migration" in changes
            else "The baseline's mix of citizenships is an assumption: see its sources."
        },
    }
    for key, parameter in PARAMETERS.items():
        props[ids.part(key, "control")] = {"hidden": key in scene.facts.unused}
        if key in scene.facts.unused:
            continue
        usual, shown = edits.usual_value(link, key), edits.shown_value(link, key)
        mark = to_text(usual) if parameter.unit == "year" else words.short(float(f"{usual:.3g}"))
        props[ids.control(key, "slider")] = _span(scene, key, shown) | {
            "value": shown,
            "marks": [{"value": usual, "label": mark}],
        }
        props[ids.control(key, "box")] = {"value": round(shown, 4 if abs(shown) < 10 else 1)}
        props[ids.part(key, "reset")] = {"disabled": key not in changes}
        if parameter.kind == "assumption":
            props |= _path_state(scene, key, usual)
    return props


def _span(scene: Scene, key: str, shown: float) -> dict[str, Any]:
    """A value typed from beyond the slider's usual span opens it to the whole range."""
    parameter, first = PARAMETERS[key], scene.facts.base_year + 1
    low, high = limits = parameter.limits
    if parameter.slider:
        low, high = parameter.slider
    elif key in ("end", "phase_in_by"):
        low, high = limits = (first, scene.link.baseline.last_year)
        high = min(high, first + _LATEST_PHASE_IN_SHOWN) if key == "phase_in_by" else high
    return {"min": limits[0] if shown < low else low, "max": limits[1] if shown > high else high}


def _path_state(scene: Scene, key: str, usual: float) -> Props:
    setting = scene.result.scenario.changes.get(key)
    base_year, step = scene.facts.base_year, PARAMETERS[key].step
    example = to_text(((base_year + 6, usual), (base_year + 16, round(usual + 10 * step, 2))))
    chart = sparkline(scene, key)
    typed, summary = "", "Type a path"
    if isinstance(setting, tuple):
        typed = to_text(setting)
        summary = f"Follows a path, to {long_run(setting):,.7g} in {setting[-1][0]}"
    return {
        ids.control(key, "path"): {"value": typed, "placeholder": example},
        ids.part(key, "path-summary"): {"children": summary},
        ids.part(key, "chart"): {"src": chart.image, "alt": chart.description},
    }
