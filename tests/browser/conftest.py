import pytest

from benchmarks import browser as driver
from tests.conftest import skip_unless_in_ci


@pytest.fixture(scope="session")
def chromium():
    if not driver.chromium_path():
        skip_unless_in_ci("Chromium is not on PATH: install it, or set POPSCOPE_CHROMIUM")
    with driver.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    with driver.serving(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def visit(chromium, request):
    """Open a link in a browser with no history. Any console error or outside request fails."""
    contexts, faults = [], []

    def visit(query="", *, size=(1366, 768), at=None, expected_error=None):
        at = at or request.getfixturevalue("server").url
        context = chromium.new_context(
            viewport={"width": size[0], "height": size[1]},
            permissions=["clipboard-read", "clipboard-write"],
        )
        contexts.append(context)
        page = context.new_page()

        def on_console(message):
            if message.type == "error" and not (expected_error and expected_error(message.text)):
                faults.append(message.text)

        page.on("console", on_console)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith((at, "data:")) or faults.append(r.url))
        page.goto(query if query.startswith("http") else f"{at}/?{query}")
        page.wait_for_selector("body[data-state=ready]", timeout=60_000)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []
