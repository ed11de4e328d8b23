"""What a user waits for, in Chromium: `python -m benchmarks.page_speed`."""

import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page

from benchmarks.browser import chromium, serving, wait_for_work

# From the key press to the frame after both leading charts have been redrawn.
_TIME_NEXT_KEY = """() => { window.painted = (async () => {
    const plot = (id) => document.querySelector(`#${id}-graph .js-plotly-plot`);
    const redrawn = (id) => new Promise((ok) => plot(id).once("plotly_afterplot", ok));
    const drawn = ["fan", "pyramid"].map(redrawn);
    const first = {once: true, capture: true};
    const key = await new Promise((ok) => addEventListener("keydown", ok, first));
    await Promise.all(drawn);
    await new Promise((ok) => requestAnimationFrame(() => setTimeout(ok)));
    return performance.now() - key.timeStamp;
})() }"""
# The floor for any design: Plotly alone redraws the same two charts with other numbers.
_PLOTLY_ALONE = """async () => {
    const start = performance.now();
    for (const id of ["fan", "pyramid"]) {
        const plot = document.querySelector(`#${id}-graph .js-plotly-plot`);
        const data = plot.data.map((trace) => ({...trace, x: [...trace.x]}));
        await Plotly.react(plot, data, structuredClone(plot.layout));
    }
    await new Promise((ok) => requestAnimationFrame(() => setTimeout(ok)));
    return performance.now() - start;
}"""
_COUNT_REDRAWS = """() => { window.redraws = 0;
    const plot = document.querySelector("#fan-graph .js-plotly-plot");
    plot.on("plotly_afterplot", () => window.redraws++) }"""


def first_visit(page: Page, url: str) -> None:
    start = time.perf_counter()
    page.goto(url)
    page.wait_for_selector("body[data-state=ready] #fan-graph .trace")
    taken = time.perf_counter() - start
    sizes = page.evaluate("performance.getEntries().map((each) => each.transferSize ?? 0)")
    print(f"A first visit is usable after {taken:.1f} s and {sum(sizes) / 1e6:.2f} MB")


def slider_to_paint(page: Page) -> None:
    times = []
    for _ in range(40):
        page.evaluate(_TIME_NEXT_KEY)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.painted"))
    wait_for_work(page)
    floor = median(page.evaluate(_PLOTLY_ALONE) for _ in range(20))
    print(
        f"Slider to paint: median {median(times):.0f} ms, 90th percentile "
        f"{quantiles(times, n=10)[-1]:.0f} ms; Plotly alone {floor:.0f} ms; "
        f"{median(times) / floor:.1f} times that"
    )


def new_fan(page: Page) -> None:
    first, whole = [], []
    for _ in range(5):
        start = time.perf_counter()
        page.keyboard.press("ArrowRight")
        page.wait_for_selector(".work-status.working")
        page.wait_for_function(
            "() => document.getElementById('fan-note').innerText.includes('Shading')"
        )
        first.append(time.perf_counter() - start)
        wait_for_work(page)
        whole.append(time.perf_counter() - start)
    print(
        f"Slider to first bands: median {median(first):.1f} s; to all draws {median(whole):.1f} s"
    )


def drag(page: Page) -> None:
    page.evaluate(_COUNT_REDRAWS)
    box = page.locator("#net_migration--slider [role=slider]").bounding_box()
    assert box is not None
    across, down = box["x"] + 9, box["y"] + 9
    page.mouse.move(across, down)
    page.mouse.down()
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < 3:
        page.mouse.move(across + 50 * elapsed, down)
    print(f"During a drag: {page.evaluate('window.redraws') / 3:.1f} redraws a second")
    page.mouse.up()


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        serving(Path(home)) as server,
        chromium() as browser,
    ):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        first_visit(page, server.url)
        wait_for_work(page)
        page.focus("#tfr--slider [role=slider]")
        slider_to_paint(page)
        new_fan(page)
        drag(page)
        wait_for_work(page)
        start = time.perf_counter()
        with serving(Path(home)):
            print(f"A second start is ready in {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
