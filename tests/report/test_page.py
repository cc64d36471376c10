"""The report's table, plots and explanations."""

import numpy as np
import pandas as pd
import pytest
from made_up_survey import made_up_rows
from offline_browser import HEIGHT, WIDTH
from report_tabs import eventually
from selenium.webdriver import Keys

from blazhko.report.incidence import incidence
from blazhko.report.marks import read_marks
from blazhko.report.page import render_report
from blazhko.star import Star
from blazhko.storage.schemas import COLUMNS, Column

pytestmark = pytest.mark.slow

ODD = '<img src=x onerror="throw 1"></script>é'
_VIEW = "const view = [...Bokeh.index.all_views()].find(view => view.model.name === arguments[0]);"


def sort_by(tab, name):
    next(heading for heading in tab.all("[data-sort]") if heading.get_attribute("data-sort") == name).click()


def tick(tab, name):
    tab.click("[data-tab=columns]")
    next(box for box in tab.all("[data-column]") if box.get_attribute("data-column") == name).click()


def on_screen(tab, plot, x, y):
    """Once the plot has been laid out and drawn."""
    return tab.script(
        f"""{_VIEW}
        return view.ready.then(() => new Promise(requestAnimationFrame)).then(() => {{
            const {{ left, top }} = view.el.getBoundingClientRect();
            const {{ x_scale, y_scale }} = view.frame;
            return [left + x_scale.compute(arguments[1]), top + y_scale.compute(arguments[2])];
        }})""",
        plot,
        x,
        y,
    )


def count(tab, word):
    texts = (button.text.split() for button in tab.all(".legend button"))
    return next(int(next(filter(str.isdigit, words))) for words in texts if words[-1] == word)


def test_two_thousand_stars_are_filtered_sorted_opened_marked_and_exported(browser, survey):
    frame = pd.DataFrame(rows := made_up_rows(2000))
    tab = browser.open(survey.run(rows))
    size = tab.script("return [document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    assert size == [WIDTH, HEIGHT]

    tab.retype("#filter", "am_depth>=0.1 status=ok")
    deep = frame[frame.am_depth >= 0.1].sort_values("am_depth", ascending=False)
    assert tab.text("#shown") == f"{len(deep)} of 2000 stars"
    sort_by(tab, "am_depth")
    assert tab.column("star")[:8] == deep.star[::-1][:8].tolist()
    sort_by(tab, "am_depth")
    assert tab.column("star")[:8] == deep.star[:8].tolist()
    assert tab.column("am_depth")[0] == f"{deep.am_depth.iloc[0]:.4f}(40)"

    names = deep.star.tolist()
    tab.click_star(names[2])
    tab.press("ar" + Keys.ARROW_DOWN + "daku")
    assert tab.text("#name") == names[6]
    assert tab.column("mark")[2:7] == ["accepted", "rejected", "", "doubtful", ""]
    for key, places in (("j", range(7, 60)), ("k", range(58, -1, -1))):
        for place in places:
            tab.press(key)
            assert names[place] in [cells[0] for cells in tab.rows()]

    survey.take(tab.export())
    survey.run(rows)
    marks = {star: mark for star, (mark, _) in survey.marked().items()}
    assert marks == {names[2]: "accepted", names[3]: "rejected", names[5]: "doubtful"}


def test_the_plots_the_counts_and_the_table_are_linked(browser, survey):
    frame = pd.DataFrame(rows := made_up_rows(200))
    tab = browser.open(survey.run(rows))
    width, height = tab.script(
        f"{_VIEW} return [view.model.inner_width, view.model.inner_height]", "Pulsation"
    )
    assert width > 280 and height > 220
    deepest = frame.loc[frame.am_depth.idxmax()]
    tab.drag(on_screen(tab, "Modulation", deepest.am_period, deepest.am_depth))
    eventually(lambda: tab.text("#name"), deepest.star)
    assert tab.text(".opened .tabulator-cell") == deepest.star

    # Corners that no star is within a pixel of.
    tab.drag(*(on_screen(tab, "Modulation", *place) for place in [(10, 0.4), (20, 0.2), (30, 0.1)]))
    inside = frame[frame.am_period.between(10, 30) & frame.am_depth.between(0.1, 0.4)]
    tab.shows("#shown", f"{len(inside)} of 200 stars")
    assert tab.column("star") == inside.star.tolist()
    assert [count(tab, word) for word in ("blazhko", "none", "RRab", "RRd")] == [
        len(inside),
        0,
        len(inside),
        0,
    ]
    eventually(lambda: "box=" in tab.driver.current_url, True)
    assert tab.reload().column("star") == inside.star.tolist()
    tab.click("#unbox")
    assert (tab.text("#shown"), count(tab, "none")) == ("200 of 200 stars", sum(frame.modulation == "none"))

    # A star that the filter hides stays where it was, but is no longer there to be clicked.
    place = on_screen(tab, "Modulation", deepest.am_period, deepest.am_depth)
    tab.click("[data-term='modulation=none']")
    assert on_screen(tab, "Modulation", deepest.am_period, deepest.am_depth) == pytest.approx(place)
    steady = frame[frame.modulation == "none"]
    tab.drag(place)
    assert tab.text("#name") in steady.star.tolist()
    double = steady.loc[steady.second_period.idxmax()]
    tab.click("[data-tab=plots-1]")
    eventually(lambda: tab.script("return report.plots.inSight.length"), 2)
    tab.drag(on_screen(tab, "Two modes", double.second_period, double.period / double.second_period))
    eventually(lambda: tab.text("#name"), double.star)
    colours = "return report.plots.inSight.map(panel => new Set(panel.source('listed').data.colour).size)"
    assert tab.script(colours) == [2, 1]


def test_a_click_on_a_count_lists_its_stars_in_place_of_another_types(browser, survey):
    tab = browser.open(survey.run(made_up_rows(20)))
    for term in ("type=RRab", "modulation=none", "type=RRd"):
        tab.click(f"[data-term='{term}']")
    assert (tab.value("#filter"), tab.column("star")) == ("modulation=none type=RRd", ["RR 4", "RR 14"])
    tab.click("[data-term='type=RRd']")
    assert tab.value("#filter") == "modulation=none"


def test_a_filter_is_understood_or_says_why_not(browser, survey):
    frame = pd.DataFrame(rows := made_up_rows(100))
    stars = [Star(name, own_columns={"[Fe/H]": f"{-n / 50}"}) for n, name in enumerate(frame.star)]
    tab = browser.open(survey.run(rows, stars))
    phase_only = frame["flags"].str.contains("phase_only", na=False)
    understood = {
        "am_depth >= 0.1": frame.am_depth >= 0.1,
        "Status=OK and period<.5": frame.period < 0.5,
        "status!=ok": frame.status != "ok",
        "modulation=blazhko,unresolved": frame.modulation.isin(["blazhko", "unresolved"]),
        "flags=phase_only": phase_only,
        'warnings!=""': phase_only,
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
        tab.retype("#filter", text)
        assert (tab.text("#shown"), tab.text("#problem")) == (f"{sum(passes)} of 100 stars", ""), text

    tab.click("#show-all")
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
        tab.retype("#filter", text)
        assert message in tab.text("#problem")
        assert tab.text("#shown") == "100 of 100 stars"


def test_an_added_column_is_in_sight_and_a_reload_keeps_the_view(browser, survey):
    frame = pd.DataFrame(rows := made_up_rows(8))
    tab = browser.open(survey.run(rows))
    for name in ("n_points", "phi31", "depth_limit", "variable_type"):
        tick(tab, name)
    heading = tab.one("[data-sort=depth_limit]").rect
    assert 0 < heading["x"] < tab.one("#table").rect["width"] - heading["width"]
    sort_by(tab, "n_points")
    tab.retype("#filter", "status=ok")
    tab.press("jj")
    order = frame.dropna(subset="n_points").sort_values("n_points").star.tolist()
    eventually(lambda: tab.driver.current_url.endswith(order[2].replace(" ", "+")), True)
    headings = [heading.get_attribute("data-sort") for heading in tab.all("[data-sort]")]
    assert headings[:6] == ["star", "mark", "depth_limit", "phi31", "n_points", "modulation"]

    tab.reload()
    assert [heading.get_attribute("data-sort") for heading in tab.all("[data-sort]")] == headings
    assert (tab.column("star"), tab.text("#name"), tab.value("#filter")) == (order, order[2], "status=ok")
    assert tab.one("[data-column=phi31]").is_selected()


def test_plain_marks_and_their_path_make_a_page_too(browser, survey):
    survey.marks_file.write_text("star,mark\nRR 1,doubtful\n")
    survey.run(made_up_rows(2))
    page = render_report(survey.catalog, (), read_marks(survey.marks_file, ["RR 1"]), "vetting/mine.csv")
    survey.report.write_text(page, "utf-8")
    tab = browser.open(survey.report)
    assert tab.column("mark") == ["", "doubtful"]
    assert tab.export().name.startswith("mine-export-")


def test_text_stays_text(browser, survey):
    rows = made_up_rows(8)
    rows[1]["star"], rows[7]["reason"] = ODD, "a <b>cut</b> file"
    stars = [Star(row["star"], own_columns={ODD: f"00{n}", "Warnings": "mine"}) for n, row in enumerate(rows)]
    tab = browser.open(survey.run(rows, stars))
    assert tab.rows()[7] == ["RR 7", "", "", "missing_file", "", "", "", "a <b>cut</b> file"]
    # Empty cells go last in either direction.
    for _ in range(2):
        sort_by(tab, "am_period")
        assert list(map(bool, tab.column("am_period"))) == [True] * 3 + [False] * 5
    for name in ("listed_Warnings", ODD):
        tick(tab, name)
    sort_by(tab, ODD)
    assert tab.rows()[0][2:4] == ["000", "mine"]
    tab.press("j")
    assert tab.text("#name") == ODD
    eventually(lambda: tab.one("#star img").get_property("naturalWidth"), 30)
    tab.press("jjj")
    assert "has no sheet" in tab.text("#star")


def test_the_page_explains_a_row_and_warns_only_of_what_needs_a_look(browser, survey):
    rows = made_up_rows(4)
    rows[1]["depth_limit"], rows[3]["flags"] = None, "no_grid,of_a_later_release"
    tab = browser.open(survey.run(rows))
    assert tab.column("warnings") == ["phase_only", "", "", "of_a_later_release"]
    assert tab.column("modulation") == ["blazhko", "untested", "none", "blazhko"]
    assert tab.column("am_depth")[1:3] == ["", f"< {rows[2]['depth_limit']:.2g}"]
    assert [count(tab, word) for word in ("none", "untested", "warnings")] == [1, 1, 2]
    tab.point_at("[data-sort=period]")
    tab.shows("#hint", "Pulsation period")
    assert f"{rows[0]['period']:.7f} ± 0.0000012 d" in tab.text("#star")
    assert [line.text for line in tab.all("#star .warning")] == [
        "phase_only. Only the phase is modulated, as an orbit would also do."
    ]

    eventually(lambda: tab.one("#star img").get_property("naturalWidth"), 30)
    assert tab.one("#star img").rect["width"] >= 600
    tab.press(" ")
    assert tab.one("#star").get_property("scrollTop") > 300
    tab.press("j")
    assert tab.one("#star").get_property("scrollTop") == 0
    assert "Could not be tested" in tab.text("#verdict")


def test_the_verdicts_reason_and_the_one_period_are_shown_if_the_catalog_has_them(
    browser, survey, monkeypatch
):
    later = {"verdict_reason": "string", "modulation_period": "float64", "modulation_period_err": "float64"}
    for table in ("summary", "catalog"):
        for name, dtype in later.items():
            monkeypatch.setitem(COLUMNS[table], name, Column(dtype, "", ""))
    cells = dict(zip(later, ["A clear peak.", 41.5, 0.25], strict=True))
    tab = browser.open(survey.run([made_up_rows(1)[0] | cells]))
    assert tab.text("#verdict") == "RRab, blazhko. A clear peak."
    assert tab.column("modulation_period") == ["41.50(25)"]
    assert tab.script("return report.plots.inSight[1].source('listed').data.x") == [41.5]


def test_the_incidence_says_what_is_counted_among_which_stars(browser, survey):
    frame = pd.DataFrame(rows := made_up_rows(200))
    survey.marks_file.write_text("star,mark\nRR 0,rejected\n")
    tab = browser.open(survey.run(rows))
    tab.click("[data-tab=incidence]")
    tab.shows("#incidence-sample", f"has {sum(frame.variable_type == 'RRab')} RRab")
    assert "1 marked rejected" in tab.text("#incidence-sample")
    assert "with a 95% interval of" in tab.text("#incidence-result")
    (row,) = incidence(survey.catalog, [0.1])
    share, among = row.share, f"{len(row.among)} among {min(row.among)}–{max(row.among)}"
    found = sum(frame.am_depth[1:] >= 0.1)
    expected = f"0.1 {found} {among} {share.value:.0%} {100 * share.low:.0f}–{share.high:.0%} {row.n_stars}"
    assert expected in [line.text for line in tab.all("#incidence tbody tr")]
    eventually(lambda: len(tab.all("#incidence-plot > *")), 1)


@pytest.mark.parametrize(
    ("limit", "said"), [(0.1, "Found that deep were 10 of 50, or 20%"), (0.4, "so take 20% as the least")]
)
def test_the_incidence_says_if_more_were_found_than_it_estimates(browser, survey, limit, said):
    steady = made_up_rows(2)[1] | {"depth_limit": 0.1}
    modulated = steady | {"modulation": "blazhko", "am_depth": 0.25, "am_period": 30.0, "depth_limit": limit}
    rows = [row | {"star": f"RR {number}"} for number, row in enumerate([steady] * 40 + [modulated] * 10)]
    tab = browser.open(survey.run(rows))
    tab.click("[data-tab=incidence]")
    assert said in tab.text("#incidence-result")
