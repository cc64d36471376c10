"""How soon the report is ready in a browser, and how quickly it answers.

The catalog is made up, with a value in every numeric cell, so the page is as large as one of its length gets.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from markdown_table import markdown
from measure import hardware
from offline_browser import PROGRAMS, missing_programs, start_browser
from selenium.webdriver.remote.webdriver import WebDriver

from blazhko.report.marks import SavedMarks
from blazhko.report.page import render_report
from blazhko.storage.schemas import SUMMARY
from blazhko.storage.tables import Table

# Each of these gives the page's own clock in milliseconds, once the result has been painted.
PAINTED = "await new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
WHEN_READY = f"""<script>window.whenReady = new Promise(done => new MutationObserver(async () => {{
    {PAINTED}; {PAINTED}; done(performance.now());
}}).observe(document, {{subtree: true, attributeFilter: ["data-ready"]}}))</script>"""
TIMED = f"""return (async target => {{
    {PAINTED}; const start = performance.now(); ACTION; {PAINTED}; return performance.now() - start;
}})(document.querySelector(arguments[0]))"""
ENTER = "target.dispatchEvent(new KeyboardEvent('keydown', {key: 'Enter'}))"
ACTIONS = {
    "sort by a number": ("[data-sort=am_depth]", "target.click()"),
    "sort by name": ("[data-sort=star]", "target.click()"),
    "mark, and open the next star": ("[data-mark=accepted]", "target.click()"),
    "a letter of a note": ("#note", "target.value = 'a'; target.dispatchEvent(new Event('input'))"),
    "filter": ("#filter", f"target.value = 'am_depth>=0.5'; {ENTER}"),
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


def seconds_in(browser: WebDriver, report: Path) -> dict[str, float]:
    browser.get(report.as_uri())
    milliseconds = {"ready, with table and plots": browser.execute_script("return whenReady")}
    for name, (selector, action) in ACTIONS.items():
        milliseconds[name] = browser.execute_script(TIMED.replace("ACTION", action), selector)
    return {name: value / 1000 for name, value in milliseconds.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stars", type=int, default=2000)
    parser.add_argument("--repeat", type=int, default=5)
    parser.add_argument("--browser", choices=PROGRAMS, default="chromium")
    options = parser.parse_args()
    if missing := missing_programs(options.browser):
        sys.exit(f"{missing[0]} is not on the PATH")
    page, runs = render_report(full_catalog(options.stars), (), SavedMarks()), []
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.html")
        report.write_text(page.replace("<body>", f"<body>{WHEN_READY}", 1), "utf-8")
        for _ in range(options.repeat):
            # A new browser has nothing cached or stored.
            with start_browser(options.browser, Path(folder)) as browser:
                runs.append(seconds_in(browser, report))
                version = browser.capabilities["browserVersion"]
    print(f"{hardware()}, load {os.getloadavg()[0]:.1f}, {options.browser} {version} without a GPU")
    print(f"{options.stars} stars, {len(page) / 1e6:.1f} MB, {options.repeat} runs\n")
    quantiles = {"best": 0, "median": 0.5, "slowest": 1}
    rows = [
        {"step": name}
        | {key: f"{np.quantile([run[name] for run in runs], q):.2f} s" for key, q in quantiles.items()}
        for name in runs[0]
    ]
    print(markdown(rows))


if __name__ == "__main__":
    main()
