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
from playwright.sync_api import Browser, sync_playwright

from blazhko.report.page import render_report
from blazhko.storage.schemas import SUMMARY
from blazhko.storage.tables import Table

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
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


def seconds_in(browser: Browser, report: Path) -> dict[str, float]:
    """In a new window, with nothing cached."""
    with browser.new_context(viewport={"width": 1366, "height": 680}) as context:
        page = context.new_page()
        page.add_init_script(WHEN_READY)
        page.goto(report.as_uri(), timeout=120_000)
        milliseconds = {"ready, with table and plots": page.evaluate("whenReady")}
        for name, (selector, action) in ACTIONS.items():
            milliseconds[name] = page.locator(selector).evaluate(TIMED.replace("ACTION", action))
    return {name: value / 1000 for name, value in milliseconds.items()}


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
    seconds = {name: [run[name] for run in runs] for name in runs[0]}
    rows = [
        {"step": name, "median (s)": f"{np.median(values):.2f}", "slowest (s)": f"{max(values):.2f}"}
        for name, values in seconds.items()
    ]
    print(markdown(rows))


if __name__ == "__main__":
    main()
