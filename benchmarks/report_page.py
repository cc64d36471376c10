"""How soon the report is ready in a browser, and how quickly it answers. Needs chromium on the PATH.

The catalog is made up, with a value in every numeric cell, so the page is as large as one of its length gets.
"""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from markdown_table import markdown
from measure import hardware
from offline_browser import OFFLINE
from playwright.sync_api import Browser, sync_playwright

from blazhko.report.page import render_report
from blazhko.storage.schemas import SUMMARY
from blazhko.storage.tables import Table

# Each of these gives the page's own clock in milliseconds, once the result has been painted.
PAINTED = "await new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
WHEN_READY = f"""window.whenReady = new Promise(done => new MutationObserver(async () => {{
    {PAINTED}; done(performance.now());
}}).observe(document, {{subtree: true, attributeFilter: ["data-ready"]}}))"""
TIMED = f"""async target => {{
    const start = performance.now(); ACTION; {PAINTED}; return performance.now() - start;
}}"""
ACTIONS = {
    "sort by a number": ("[data-sort]:text('am_depth')", "target.click()"),
    "sort by name": ("[data-sort]:text('star')", "target.click()"),
    "mark, and open the next star": ("[data-mark=accepted]", "target.click()"),
    "filter": ("#filter", "target.value = 'am_depth>=0.5'; target.dispatchEvent(new Event('input'))"),
}


def full_catalog(count: int) -> Table:
    rng = np.random.default_rng(0)
    reals = [name for name, column in SUMMARY.items() if column.dtype == "float64"]
    rows = [
        {name: rng.uniform(0.01, 1) * (1e-3 if name.endswith("_err") else 1) for name in reals}
        | {"star": f"OGLE-BLG-RRLYR-{number:05}", "status": "ok", "flags": "no_grid", "variable_type": "RRab"}
        | {"modulation": str(rng.choice(["blazhko", "unresolved", "none"]))}
        for number in rng.permutation(count)
    ]
    return Table.from_rows("catalog", rows)


def seconds_in(browser: Browser, report: Path) -> dict[str, tuple[float, float]]:
    """By the clock and of the page's main thread, in a new window with nothing cached."""
    with browser.new_context(viewport={"width": 1366, "height": 680}) as context:
        page = context.new_page()
        session = context.new_cdp_session(page)
        session.send("Performance.enable")

        def thread_seconds() -> float:
            metrics = session.send("Performance.getMetrics")["metrics"]
            return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")

        page.add_init_script(WHEN_READY)
        page.goto(report.as_uri(), timeout=120_000)
        seconds = {"ready, with table and plots": (page.evaluate("whenReady") / 1000, thread_seconds())}
        for name, (selector, action) in ACTIONS.items():
            target = page.locator(selector).element_handle()
            before = thread_seconds()
            wall = target.evaluate(TIMED.replace("ACTION", action)) / 1000
            seconds[name] = wall, thread_seconds() - before
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stars", type=int, default=2000)
    parser.add_argument("--repeat", type=int, default=5)
    options = parser.parse_args()
    if not (chromium := shutil.which("chromium")):
        sys.exit("chromium is not on the PATH")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder, "report.html")
        size = report.write_text(render_report(full_catalog(options.stars), (), {}, "marks.csv"), "utf-8")
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        runs = [seconds_in(browser, report) for _ in range(options.repeat)]
        print(f"{hardware()}, load {os.getloadavg()[0]:.1f}, Chromium {browser.version} without a GPU")
    print(f"{options.stars} stars, {size / 1e6:.1f} MB, {options.repeat} runs\n")
    rows = []
    for name in runs[0]:
        wall, cpu = np.transpose([run[name] for run in runs])
        times = {"median": np.median(wall), "slowest": wall.max(), "CPU of the main thread": np.median(cpu)}
        rows.append({"step": name} | {key: f"{value:.2f} s" for key, value in times.items()})
    print(markdown(rows))


if __name__ == "__main__":
    main()
