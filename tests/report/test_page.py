"""The report in a real browser, used with the mouse and the keys."""

import shutil

import numpy as np
import pandas as pd
import pytest
from made_up_survey import catalog_of, made_up_rows
from PIL import Image

from blazhko.report.incidence import incidence
from blazhko.report.marks import read_marks
from blazhko.report.page import render_report
from blazhko.star import Star

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)
pytestmark = pytest.mark.slow

ODD = '<img src=x onerror="throw 1"></script>é'


def show(page, folder, rows, stars=None):
    """Write the report as a run would, with the folder's marks, and open it."""
    marks = read_marks(folder / "marks.csv", [row["star"] for row in rows])
    catalog = catalog_of(rows, marks, stars)
    sheets = [Star(row["star"]).folder for row in rows[:4]]
    for name in sheets:
        (folder / "stars" / name).mkdir(parents=True, exist_ok=True)
        Image.new("L", (30, 40)).save(folder / "stars" / name / "sheet.png")
    (folder / "report.html").write_text(render_report(catalog, sheets, marks, "marks.csv"), "utf-8")
    page.goto("about:blank")
    page.goto((folder / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    return catalog


def rows_in_sight(page):
    rows = page.locator(".slick-row").evaluate_all(
        "rows => rows.map(row => [row.offsetTop, ...[...row.children].map(cell => cell.textContent)])"
    )
    return [cells for _, *cells in sorted(rows)]


def names_in_sight(page):
    return [cells[0] for cells in rows_in_sight(page)]


def sort_by(page, title):
    page.locator("[data-sort]", has_text=title).first.click()


def press(page, keys):
    for key in keys:
        page.keyboard.press(key)


def write_note(page, text):
    press(page, "n")
    page.keyboard.insert_text(text)
    press(page, ["Enter"])


def export(page, path):
    with page.expect_download() as download:
        page.click("#export")
    assert download.value.suggested_filename == "marks.csv"
    download.value.save_as(path)


def on_screen(page, plot, x, y):
    return page.evaluate(
        """([name, x, y]) => {
            const view = Bokeh.index.get_one(report.plots.document.get_model_by_name(name));
            const { left, top } = view.el.getBoundingClientRect();
            return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)];
        }""",
        [plot, x, y],
    )


def test_two_thousand_stars_are_filtered_sorted_opened_marked_and_exported(page, tmp_path):
    rows = made_up_rows(2000)
    catalog, frame = show(page, tmp_path, rows), pd.DataFrame(rows)
    size = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    assert size == [1366, 680]

    page.fill("#filter", "am_depth>=0.1 status=ok")
    deep = frame[frame.am_depth >= 0.1].sort_values("am_depth", ascending=False)
    expect(page.locator("#shown")).to_have_text(f"{len(deep)} of 2000 stars")
    sort_by(page, "am_depth")
    assert names_in_sight(page)[:10] == deep.star[::-1][:10].tolist()
    sort_by(page, "am_depth")
    assert names_in_sight(page)[:10] == deep.star[:10].tolist()
    assert rows_in_sight(page)[0][6] == f"{deep.am_depth.iloc[0]:.4f}(40)"

    names = deep.star.tolist()
    page.locator(".slick-cell").get_by_text(names[2], exact=True).click()
    expect(page.locator("#name")).to_have_text(names[2])
    press(page, "a")
    write_note(page, '=a "dark" day, für r')
    press(page, ["r", "ArrowDown", "d", "a", "k", "u"])
    expect(page.locator("#name")).to_have_text(names[6])
    assert [cells[1] for cells in rows_in_sight(page)[2:7]] == ["accepted", "rejected ✎", "", "doubtful", ""]
    press(page, "j" * 30)
    assert names[36] in names_in_sight(page)

    export(page, tmp_path / "marks.csv")
    marked = catalog_of(rows, read_marks(tmp_path / "marks.csv", frame.star)).to_pandas().set_index("star")
    assert marked.mark.dropna().to_dict() == {
        names[2]: "accepted",
        names[3]: "rejected",
        names[5]: "doubtful",
    }
    assert marked.mark_note.dropna().to_dict() == {names[3]: '=a "dark" day, für r'}
    assert marked.mark_outdated.dropna().tolist() == [False] * 3

    page.click("[data-tab=incidence]")
    expect(page.locator("#incidence-plot canvas").first).to_be_attached()
    row = incidence(catalog, [0.1])[0]
    cells = ["0.1", str(row.share), str(row.n_stars), str(row.n_modulated), str(row.direct)]
    expect(
        page.locator("#incidence tr", has=page.locator("td:text-is('0.1')")).locator("td")
    ).to_contain_text(cells)


def test_the_plots_and_the_table_are_linked(page, tmp_path):
    frame = pd.DataFrame(rows := made_up_rows(200))
    show(page, tmp_path, rows)
    deepest = frame.loc[frame.am_depth.idxmax()]
    page.mouse.click(*on_screen(page, "am_depth", deepest.am_period, deepest.am_depth))
    expect(page.locator("#name")).to_have_text(deepest.star)
    expect(page.locator(".slick-cell.selected").first).to_have_text(deepest.star)

    # Corners that no star is within a pixel of.
    page.mouse.move(*on_screen(page, "am_depth", 10, 0.4))
    page.mouse.down()
    page.mouse.move(*on_screen(page, "am_depth", 30, 0.1), steps=5)
    page.mouse.up()
    inside = frame[frame.am_period.between(10, 30) & frame.am_depth.between(0.1, 0.4)]
    expect(page.locator("#shown")).to_have_text(f"{len(inside)} of 200 stars")
    assert names_in_sight(page) == inside.star.tolist()
    page.click("#unbox")
    expect(page.locator("#shown")).to_have_text("200 of 200 stars")

    # A star that the filter hides is no longer there to be clicked.
    page.fill("#filter", "modulation=none")
    page.mouse.click(*on_screen(page, "am_depth", deepest.am_period, deepest.am_depth))
    steady = frame[frame.modulation == "none"]
    expect(page.locator("#name")).to_have_text(steady.star.iloc[0])
    double = steady.loc[steady.second_period.idxmax()]
    page.mouse.click(
        *on_screen(page, "period_ratio", double.second_period, double.period / double.second_period)
    )
    expect(page.locator("#name")).to_have_text(double.star)


def test_a_filter_is_understood_or_says_why_not(page, tmp_path):
    frame = pd.DataFrame(rows := made_up_rows(100))
    stars = [Star(name, own_columns={"[Fe/H]": f"{-n / 50}"}) for n, name in enumerate(frame.star)]
    show(page, tmp_path, rows, stars)
    phase_only = frame["flags"].str.contains("phase_only", na=False)
    understood = {
        "am_depth >= 0.1": frame.am_depth >= 0.1,
        "Status=OK and period<.5": frame.period < 0.5,
        "status!=ok": frame.status != "ok",
        "modulation=blazhko,unresolved": frame.modulation.isin(["blazhko", "unresolved"]),
        "flags=phase_only": phase_only,
        "flags!=phase_only type=RRd": ~phase_only & (frame.variable_type == "RRd"),
        "period_doubling": frame.period_doubling.eq(True),
        'am_period=""': frame.am_period.isna(),
        "period=0.6": frame.period.round(1) == 0.6,
        'star="RR 7"': frame.star == "RR 7",
        "such file": frame.status != "ok",
        "[Fe/H]<-1.5": np.arange(100) > 75,
        "mark=accepted": [],
    }
    for text, passes in understood.items():
        page.fill("#filter", text)
        assert page.inner_text("#shown") == f"{sum(passes)} of 100 stars", text
        assert page.is_hidden("#problem"), text

    page.fill("#filter", "")
    for text, message in {
        "am_dpeth>0.1": "no column “am_dpeth”. Did you mean am_depth?",
        "am_depth>0,1": "needs a number",
        "am_depth=>0.1": "“=>” is none of",
        "am_depth>": "needs a value",
        "am_depth": "is a column",
        "0.1<am_depth<0.3": "not understood",
        "status=okay": "It can be ok, no_pulsation",
        "modulation>1": "holds no numbers",
        "type=RRd or type=RRab": "no “or”",
        'star="RR': "not understood",
        "period_doubling=maybe": "yes or no",
        "nowhere": "No row has the text",
    }.items():
        page.fill("#filter", text)
        assert message in page.inner_text("#problem")
        assert page.inner_text("#shown") == "100 of 100 stars"


def test_text_stays_text_and_the_page_explains_itself(page, tmp_path):
    rows = made_up_rows(8)
    rows[1]["star"], rows[7]["reason"] = ODD, "a <b>cut</b> file"
    show(page, tmp_path, rows, [Star(row["star"], own_columns={ODD: f"00{n}"}) for n, row in enumerate(rows)])
    assert rows_in_sight(page)[7] == ["RR 7", "", "", "missing_file", "", "", "", "a <b>cut</b> file"]
    assert rows_in_sight(page)[2][6] == f"< {rows[2]['depth_limit']:.2g}"

    page.locator(".slick-cell").get_by_text("no_grid").first.hover()
    expect(page.locator("#hint")).to_contain_text("unevenly spaced")
    page.locator("[data-sort]", has_text="period").first.hover()
    expect(page.locator("#hint")).to_contain_text("Pulsation period")
    expect(page.locator("#star")).to_contain_text(f"{rows[0]['period']:.7f} ± 0.0000012 d")
    expect(page.locator("#star")).to_contain_text("as an orbit would also do")

    press(page, "j")
    expect(page.locator("#name")).to_have_text(ODD)
    expect(page.locator("#star img")).to_have_js_property("naturalWidth", 30)
    press(page, "jjj")
    expect(page.locator("#star")).to_contain_text("has no sheet")

    page.click("[data-tab=columns]")
    page.get_by_label(ODD).check()
    sort_by(page, ODD)
    assert rows_in_sight(page)[0][7] == "000"
    # Empty cells go last in either direction.
    for _ in range(2):
        sort_by(page, "am_period")
        assert [bool(cells[5]) for cells in rows_in_sight(page)[:5]] == [True] * 3 + [False] * 2


def test_no_mark_is_lost_between_the_browser_and_the_file(page, tmp_path):
    rows, file = made_up_rows(6), tmp_path / "marks.csv"
    file.write_text("star,mark,by\nRR 5,doubtful,Ana\ngone,accepted,Bo\n")

    def marks_shown():
        show(page, tmp_path, rows)
        return [cells[1] for cells in rows_in_sight(page)]

    assert marks_shown() == ["", "", "", "", "", "doubtful"]
    expect(page.locator("#unlisted")).to_contain_text("gone")
    press(page, "aar")
    assert marks_shown() == ["accepted", "accepted", "rejected", "", "", "doubtful"]
    expect(page.locator("#tally")).to_have_text("4 marked, 3 to export")

    # The run takes up the first export, while the second still lies among the downloads.
    export(page, file)
    press(page, "d")
    export(page, tmp_path / "marks (1).csv")
    assert marks_shown() == ["doubtful", "accepted", "rejected", "", "", "doubtful"]
    expect(page.locator("#exported")).to_be_visible()

    # A change by hand outranks what the browser has exported, and a changed result is pointed out.
    shutil.copy(tmp_path / "marks (1).csv", file)
    file.write_text(file.read_text("utf-8").replace('"RR 0","doubtful"', '"RR 0","rejected"'), "utf-8")
    rows[1]["modulation"] = "blazhko"
    assert marks_shown() == ["rejected", "! accepted", "rejected", "", "", "doubtful"]
    press(page, "j")
    expect(page.locator("#outdated")).to_contain_text("RRab none")

    press(page, "aujjjr")
    export(page, file)
    assert {star: (row["mark"], row.get("by")) for star, row in read_marks(file, []).items()} == {
        "RR 0": ("rejected", None),
        "RR 1": ("accepted", None),
        "RR 5": ("rejected", "Ana"),
        "gone": ("accepted", "Bo"),
    }


def test_failed_stars_alone_can_be_marked_in_a_browser_that_stores_nothing(page, tmp_path):
    page.add_init_script("Object.defineProperty(window, 'localStorage', {get() { throw new Error('off'); }})")
    show(page, tmp_path, made_up_rows(8)[7:])
    expect(page.locator("#unkept")).to_be_visible()
    press(page, "r")
    export(page, tmp_path / "marks.csv")
    assert read_marks(tmp_path / "marks.csv", [])["RR 7"]["verdict"] == "missing_file"
