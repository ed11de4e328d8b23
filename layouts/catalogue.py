"""Any chart of any page, found by the page's path, the chart's name and a link."""

from collections.abc import Iterable
from typing import NamedTuple

from popscope.engine.errors import InputError, quoted
from popscope.layouts import compare, history, microsimulation, summary, tabs
from popscope.layouts.charts.micro.runs import Runs
from popscope.layouts.charts.style import Chart
from popscope.layouts.comparison import Comparison
from popscope.layouts.pages import PAGES
from popscope.layouts.scene import Scene
from popscope.service import edits, links
from popscope.service.briefing import Slide
from popscope.service.links import Link
from popscope.service.work import Work

# For each page: the key that chooses a tab, and the names of each tab's charts.
_TABS: dict[str, tuple[str | None, dict[str, list[str]]]] = {
    "": ("tab", {tab: [*charts] for tab, charts in tabs.TABS.items()}),
    "compare": (None, {"": [*compare.CHARTS]}),
    "microsimulation": ("section", {tab: [*c] for tab, c in microsimulation.SECTIONS.items()}),
    "history": ("topic", {tab: [*charts] for tab, charts in history.TOPICS.items()}),
}
NAMES = {
    page: [name for each in by_tab.values() for name in each] for page, (_, by_tab) in _TABS.items()
}


class Found(NamedTuple):
    page: str
    name: str
    link: Link
    """It opens the tab that has the chart."""

    @property
    def query(self) -> str:
        return self.link.to_query(self.page)

    def draw(self) -> Chart | None:
        link, name = self.link, self.name
        if self.page == "compare":
            return compare.CHARTS[name](Comparison(link))
        if self.page == "history":
            return history.TOPICS[link.past.topic][name](link.past)
        if self.page == "microsimulation":
            runs = Runs(link)
            draw = microsimulation.SECTIONS[link.view.section][name]
            return draw(runs) if runs.simulated else None
        return tabs.TABS[link.view.tab][name](Scene(link))

    def missing_work(self) -> Work | None:
        if self.page == "compare" and self.name != "band":
            return None
        work = PAGES[self.page].work(Scene(self.link))
        return work if work and work.cached() is None else None

    @property
    def scenario(self) -> str:
        """The assumptions, in words that can stand at the foot of the chart."""
        if self.page == "history":
            return "These figures are our estimates."
        if self.page != "compare" or self.name == "solution":
            return f"Scenario: {summary.assumptions(self.link.scenario)} {summary.CAVEAT}"
        return f"{summary.several(Comparison(self.link).listed)} Projections, not forecasts."


def find(slide: Slide, changes: Iterable[tuple[str, str]] = ()) -> Found:
    """Raise `InputError` for any fault: a slide must never show other than what was saved."""
    if slide.page not in _TABS:
        raise InputError(f"there is no page with charts called {quoted(slide.page)}")
    link, problems = links.read_leniently(slide.link, slide.page)
    if problems:
        raise InputError(" | ".join(problems))
    for key, text in changes:
        link = edits.apply(link, links.key_on(slide.page, key), text)
    key_of_tab, by_tab = _TABS[slide.page]
    for tab, names in by_tab.items():
        if slide.chart in names:
            return Found(
                slide.page, slide.chart, link.with_value(key_of_tab, tab) if key_of_tab else link
            )
    raise InputError(f"that page has no chart called {quoted(slide.chart)}")


def as_on_explore(found: Found) -> Link:
    return Runs(found.link).on_explore if found.page == "microsimulation" else found.link
