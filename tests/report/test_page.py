import html
import json
import os
import re
import shutil
import subprocess

import pytest

from blazhko.report.page import render_report
from blazhko.storage.tables import Table

ROWS = [
    {
        "star": "V783 Cyg",
        "status": "ok",
        "modulation": "blazhko",
        "period": 0.62,
        "am_period": 27.7,
        "am_depth": 0.05,
    },
    {"star": "<script>x</script>", "status": "unreadable", "reason": "a <b>cut</b> file"},
    {
        "star": "BD+42 3338",
        "status": "ok",
        "modulation": "blazhko",
        "period": 0.5,
        "am_period": 100.0,
        "am_depth": 0.2,
    },
    {"star": "calm", "status": "ok", "modulation": "none", "period": 0.7},
]
USE = """<script>
const seen = [], shown = () => [...table.tBodies[0].rows].filter(row => !row.hidden);
const visible = () => seen.push(shown().map(row => row.cells[0].textContent));
function type(field, text, event) { field.value = text; field.dispatchEvent(new Event(event)); visible(); }
for (const _ of [1, 2]) { document.querySelector("[data-name=am_period] button").click(); visible(); }
for (const text of ["am_depth > 0.1", "cyg", ""]) type(search, text, "input");
type(verdict, "none", "change");
seen.push([...document.querySelector("#failed tbody tr").cells].map(cell => cell.textContent));
seen.push([document.querySelector("#catalog a").getAttribute("href"), document.images[0].naturalWidth > 0]);
seen.push(document.querySelectorAll("td a[href]").length);
document.title = JSON.stringify(seen);
</script>"""


def test_the_report_sorts_and_filters_in_a_browser(tmp_path):
    if not (browser := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    page = render_report(Table.from_rows("catalog", ROWS), "4 stars.", {"BD+42 3338"})
    assert not re.search(r"https?:", page)
    (tmp_path / "report.html").write_text(page + USE, "utf-8")
    flags = ["headless", "dump-dom", "disable-gpu", "no-first-run"]
    flags += ["disable-background-networking", "disable-component-update"]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND", f"user-data-dir={tmp_path}/profile"] + ["no-sandbox"] * (
        os.geteuid() == 0
    )
    command = [browser, *(f"--{flag}" for flag in flags), (tmp_path / "report.html").as_uri()]
    document = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    v783, odd, bd, calm = (row["star"] for row in ROWS)
    assert json.loads(html.unescape(re.search("<title>(.*)</title>", document)[1])) == [
        [v783, bd, odd, calm],
        [bd, v783, odd, calm],
        [bd],
        [v783],
        [bd, v783, odd, calm],
        [calm],
        [odd, "unreadable", "a <b>cut</b> file"],
        ["stars/BD%2B42%203338/sheet.png", True],
        1,
    ]
