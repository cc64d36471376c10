"""The marks' way between the page, the browser's storage and the files."""

import json
import shutil
from pathlib import Path

import pytest
from made_up_survey import made_up_rows
from report_tabs import eventually, in_both_browsers
from selenium.webdriver import Keys

pytestmark = [pytest.mark.slow, in_both_browsers]

ROWS = made_up_rows(4)
EARLIER = Path(__file__).with_name("written_by_1dd8e52")
FILL_STORAGE = """let filler = "";
for (let size = 2 ** 23; size >= 1; size /= 2) {
    try { localStorage.filler = filler + "x".repeat(size); filler += "x".repeat(size); } catch {}
}"""


def test_an_export_from_a_stale_tab_erases_nothing_even_in_place_of_the_marks_file(browser, survey):
    stale = browser.open(survey.run(ROWS))
    fresh = browser.open(survey.report)
    fresh.press("ar")
    fresh.export().rename(survey.marks_file)
    with survey.marks_file.open("a") as file:
        file.write("RR 3,doubtful\n")
    survey.run(ROWS)
    fresh.reload()
    stale.press("jja")
    stale.export().rename(survey.marks_file)
    survey.run(ROWS)
    assert [mark for mark, _ in survey.marked().values()] == ["accepted", "rejected", "accepted", "doubtful"]
    assert "newer report" in stale.text("#stale")
    assert fresh.text("#stale") == ""


def test_a_mark_that_is_changed_back_after_an_export_stays_so(browser, survey):
    tab = browser.open(survey.run(ROWS))
    tab.press("a")
    tab.export().rename(survey.marks_file)
    tab = browser.open(survey.run(ROWS))
    tab.press("r")
    changed = tab.export()
    tab.press("ka")
    assert tab.text("#tally") == "1 marked, 1 to export"
    tab.reload()
    changed.rename(survey.marks_file)
    tab = browser.open(survey.run(ROWS))
    assert (tab.column("mark")[0], tab.text("#tally")) == ("accepted", "1 marked, 1 to export")
    survey.take(tab.export())
    assert "into config/" in tab.text("#exported")
    survey.run(ROWS)
    assert survey.marked() == {"RR 0": ("accepted", None)}
    assert tab.reload().text("#exported") == ""


def test_marks_and_notes_are_undone_and_made_again(browser, survey):
    tab = browser.open(survey.run(ROWS))
    tab.press("nfirst" + Keys.ENTER + "arkd")
    tab.press("z")
    assert (tab.text("#name"), tab.column("mark")[:2]) == ("RR 1", ["accepted ✎", "rejected"])
    tab.chord(Keys.CONTROL, "z")
    tab.click("#undo")
    assert (tab.value("#note"), tab.column("mark")[:2]) == ("first", [" ✎", ""])
    tab.press("zz")
    assert (tab.value("#note"), tab.text("#last-change")) == ("", "Nothing to undo in this tab.")
    tab.chord(Keys.SHIFT, "z")
    assert tab.value("#note") == "first"

    browser.open(survey.report).press("r")
    eventually(lambda: tab.column("mark")[0], "rejected ✎")
    tab.press("z")
    assert (tab.column("mark")[0], tab.text("#last-change")[:11]) == ("rejected ✎", "Cannot undo")


def test_a_conflict_is_shown_until_it_is_settled(browser, survey):
    tab = browser.open(survey.run(ROWS))
    tab.press("jnmine" + Keys.ENTER + "a")
    survey.take(tab.export())
    survey.marks_file.write_text("star,mark,note\nRR 1,rejected,theirs\n")
    tab = browser.open(survey.run(ROWS))
    assert survey.marks.conflicts == ["RR 1"]
    tab.click("#conflicts")
    assert tab.column("mark") == ["conflict ✎"]
    assert "rejected (“theirs”) and accepted (“mine”)" in tab.text("#conflict")
    tab.press("nar" + Keys.ENTER)
    assert tab.column("mark") == ["conflict ✎"]
    tab.press("dz")
    assert tab.column("mark") == ["conflict ✎"]
    tab.press("d")
    survey.take(tab.export())
    survey.run(ROWS)
    assert (survey.marked(), survey.marks.conflicts) == ({"RR 1": ("doubtful", "mine | theirs")}, [])


def test_what_was_typed_in_the_files_goes_through_the_page_whole(browser, survey):
    rows = made_up_rows(4)
    rows[2]["star"], rows[3]["star"] = "SU  Dra", "SU Dra"
    survey.marks_file.write_text("star,mark,by\nRR 1,doubtful,Ana\ngone,accepted,Bo\n")
    tab = browser.open(survey.run(rows))
    assert "gone" in tab.text("#unlisted")
    tab.press('n =a  "dark" day, für r ' + Keys.ENTER + "aaar")
    export = survey.take(tab.export())
    survey.marks_file.unlink()
    export.write_text(export.read_text("utf-8").replace('"SU Dra","rejected"', "SU Dra,doubtful"), "utf-8")
    rows[1]["modulation"] = "blazhko"
    tab = browser.open(survey.run(rows))
    assert {
        star: (row["mark"], row["note"], row.get("by")) for star, row in survey.marks.for_catalog.items()
    } == {
        "RR 0": ("accepted", '=a "dark" day, für r', None),
        "RR 1": ("accepted", "", "Ana"),
        "SU  Dra": ("accepted", "", None),
        "SU Dra": ("doubtful", "", None),
        "gone": ("accepted", "", "Bo"),
    }
    assert tab.column("mark") == ["accepted ✎", "! accepted", "accepted", "doubtful"]
    # Both languages give the note the same checksum, or the run would have taken it for an edit by hand.
    assert survey.marks.rows["RR 0"][0]["mark_history"].count("-") == 2
    tab.press("j")
    assert "RRab none" in tab.text("#outdated")


def test_the_marks_of_an_earlier_report_are_taken_over(browser, survey):
    """The file and the storage are as that commit's page left them, after marking simulated stars."""
    expected = {
        "in file": ("accepted", '=a "dark" day, für r'),
        "changed": ("rejected", None),
        "exported": ("doubtful", None),
        'Ünö, "new"': ("accepted", "look again"),
        "SU  Dra": ("rejected", None),
        "lost": ("rejected", None),
    }
    rows = [ROWS[0] | {"star": name, "period": 0.5645755} for name in [*expected, "unmarked"]]
    rows[5] = {"star": "lost", "status": "missing_file"}
    shutil.copy(EARLIER / "marks.csv", survey.marks_file)
    tab = browser.open(survey.run(rows))
    for key, value in json.loads((EARLIER / "storage.json").read_text("utf-8")).items():
        tab.script(
            "localStorage.setItem(arguments[0].replace('PATH', location.pathname), arguments[1])", key, value
        )
    for _ in range(2):
        assert tab.reload().text("#tally") == "6 marked, 5 to export"
    survey.take(tab.export())
    survey.run(rows)
    assert (survey.marked(), survey.marks.conflicts) == (expected, [])
    assert not any(survey.catalog["mark_outdated"])


def test_a_full_storage_makes_room_by_the_marks_that_a_run_has_read(browser, survey):
    tab = browser.open(survey.run(ROWS))
    tab.press("ar")
    survey.take(tab.export())
    tab.press("d")
    survey.run(ROWS)
    tab.reload().script(FILL_STORAGE)
    try:
        tab.click_star("RR 3")
        tab.press("a")
        assert tab.text("#unkept") == ""
    finally:
        tab.script("localStorage.removeItem('filler')")
    assert tab.reload().column("mark") == ["accepted", "rejected", "doubtful", "accepted"]


@pytest.mark.parametrize(
    "refusal",
    [
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('off'); }})",
        "Storage.prototype.setItem = () => { throw new Error('full'); }",
    ],
    ids=["off", "full"],
)
def test_failed_stars_alone_can_be_marked_in_a_browser_that_stores_nothing(browser, survey, refusal):
    report = survey.run(rows := made_up_rows(8)[7:])
    report.write_text(
        report.read_text("utf-8").replace("<body>", f"<body><script>{refusal}</script>", 1), "utf-8"
    )
    tab = browser.open(report)
    assert "does not keep" in tab.text("#unkept")
    tab.press("ar")
    survey.take(tab.export())
    survey.run(rows)
    assert [(row["mark"], row["verdict"]) for row in survey.marks.rows["RR 7"]] == [
        ("rejected", "missing_file")
    ]
