"""The docs stay true. Run as a module, this rewrites the page that is generated."""

import re

import pytest

from popscope.engine.parameters import to_text
from popscope.engine.scenario import PARAMETERS
from popscope.service import baselines, history_keys, links
from tests.conftest import ROOT

PAGE = ROOT / "docs/parameters.md"


def parameters_page():
    lines = [
        "# Parameters",
        "",
        "Generated from `engine/scenario.py`. [Use](use.md#links) says how to write a path, and",
        "[Methods](methods.md#from-a-scenario-to-rates) what each key does to the rates.",
        "",
        "| Key | Name | Unit | Range | Note |",
        "|---|---|---|---|---|",
    ]
    for key, each in PARAMETERS.items():
        limits = " to ".join(map(to_text, each.limits))
        limits = "The baseline's years" if each.unit == "year" else limits
        lines.append(f"| `{key}` | {each.label} | {each.unit} | {limits} | {each.help} |")
    lines += [
        "",
        "`baseline` is one of these, and `preset` a set of values that the other keys override.",
        "",
        "| Baseline | Default `end`, latest `end` | Default `phase_in_by` | Presets |",
        "|---|---|---|---|",
    ]
    for each in baselines.shipped():
        facts = each.facts
        presets = ", ".join(f"`{code}` ({preset.name})" for code, preset in facts.presets.items())
        years = f"{facts.default_end}, {each.last_year} | {facts.phase_in_by}"
        lines.append(f"| `{facts.id}`: {facts.name} | {years} | {presets} |")
    return "\n".join(lines) + "\n"


def test_the_parameters_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == parameters_page(), "run python -m tests.test_docs"


def test_every_link_key_is_documented():
    text = (ROOT / "docs/use.md").read_text(encoding="utf-8")
    keys = (*links.RUN_KEYS, *links.VIEW_KEYS, *history_keys.KEYS)
    assert [key for key in keys if f"`{key}`" not in text] == []


@pytest.mark.parametrize("page", ["README.md", "docs/programs.md"])
def test_python_examples_run(page):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)
    names = {}
    exec(code, names)
    assert names["result"].summary().population.iloc[-1] > 5e7


if __name__ == "__main__":
    PAGE.write_text(parameters_page(), encoding="utf-8")
