"""Divide a page between Dash and assets/show.js.

Every update that Dash makes consults every component that it holds. So it holds only the controls
and what encloses them, and the rest is written straight into the page.
"""

from collections.abc import Iterator
from itertools import count
from typing import Any

from dash import html
from dash.development.base_component import Component

from popscope.layouts.widgets import Props


def divide(page: Component, state: Props) -> dict[str, Any]:
    """Give the controls their first state, and take out of `page` all that Dash need not hold."""
    controls: list[str] = []
    contents: Props = {}
    spare_ids = (f"plain-{number}" for number in count())

    def visit(each: Any) -> None:
        if not _is_plain(each):
            if name := getattr(each, "id", None):
                controls.append(name)
                for key, value in state.get(name, {}).items():
                    setattr(each, key, value)
        else:
            each.disable_n_clicks = True  # Or each click would be an update for every ancestor.
            if (inner := [*_descendants(each)]) and all(map(_is_plain, inner)):
                each.id = getattr(each, "id", None) or next(spare_ids)
                contents[each.id], each.children = {"children": each.children}, None
        for child in _children(each):
            visit(child)

    visit(page)
    return {"controls": controls, "contents": contents}


def _is_plain(component: Component) -> bool:
    return type(component).__module__.startswith(html.__name__)


def _children(component: Component) -> list[Component]:
    children = getattr(component, "children", None)
    listed = children if isinstance(children, list) else [children]
    return [each for each in listed if isinstance(each, Component)]


def _descendants(component: Component) -> Iterator[Component]:
    for child in _children(component):
        yield child
        yield from _descendants(child)
