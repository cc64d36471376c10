"""Letters go where they are typed, and the filter in force is always in sight."""

import pytest
from made_up_survey import made_up_rows
from report_tabs import in_both_browsers
from selenium.webdriver import Keys

pytestmark = [pytest.mark.slow, in_both_browsers]

# Each letter of these words is a shortcut too.
NOTE = "dark run, und a jerk"


@pytest.fixture
def tab(browser, survey):
    rows = made_up_rows(40)
    rows[12]["star"] = "SU Dra"
    return browser.open(survey.run(rows))


def test_a_note_gets_every_letter_and_marks_no_star(tab):
    tab.click("#note")
    tab.type(NOTE)
    assert (tab.value("#note"), tab.text("#name"), tab.text("#tally")[:8]) == (NOTE, "RR 0", "0 marked")
    tab.type(Keys.ENTER + "jn" + "add" + Keys.ARROW_LEFT + "z" + Keys.ESCAPE + "k")
    assert tab.value("#note") == NOTE
    tab.press("j")
    assert (tab.value("#note"), tab.text("#tally")[:8]) == ("adzd", "0 marked")


@pytest.mark.parametrize("pause", [0.08, 0.45])
def test_a_filter_gets_every_letter_and_marks_no_star(tab, pause):
    tab.click("#filter")
    tab.type("su dra", pause)
    assert (tab.value("#filter"), tab.text("#tally")) == ("su dra", "0 marked")
    tab.shows("#shown", "1 of 40 stars")
    tab.type(Keys.ENTER + "a")
    assert (tab.text("#name"), tab.text("#tally")[:8]) == ("SU Dra", "1 marked")


def test_a_mistyped_filter_leaves_the_table_and_keeps_the_keys(tab):
    tab.press("jj/")
    tab.type("rr 1")
    tab.shows("#shown", "12 of 40 stars")
    tab.type("x=>" + Keys.ENTER + "ard")
    tab.shows("#problem", "No filter is in force")
    assert [tab.text(part) for part in ("#shown", "#name", "#tally")] == [
        "40 of 40 stars",
        "RR 2",
        "0 marked",
    ]

    tab.retype("#filter", "status!=ok")
    tab.retype("#filter", "status=okay")
    assert "The filter is still status!=ok" in tab.text("#problem")
    assert tab.text("#shown") == "2 of 40 stars"


def test_escape_clears_the_filter(tab):
    tab.click("#filter")
    tab.type("2")
    tab.shows("#name", "RR 2")
    tab.type(Keys.ESCAPE)
    assert (tab.value("#filter"), tab.text("#shown")) == ("", "40 of 40 stars")


def test_another_tab_does_not_disturb_a_note(tab, browser, survey):
    tab.click("#note")
    tab.type("dark ")
    browser.open(survey.report).press("ja")
    tab.shows("#tally", "1 marked")
    tab.type("run")
    assert (tab.value("#note"), tab.text("#conflict")) == ("dark run", "")


def test_a_clicked_button_is_not_pressed_again_by_a_key(tab):
    tab.click("[data-mark=accepted]")
    tab.type(" " + Keys.ENTER)
    assert (tab.text("#name"), tab.text("#tally")[:8]) == ("RR 1", "1 marked")
