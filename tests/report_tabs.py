"""A survey's report in a real browser, used with the mouse and the keys."""

import time
from pathlib import Path

import pytest
from made_up_survey import catalog_of
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.by import By

from blazhko.report.marks import load_marks
from blazhko.report.page import render_report
from blazhko.star import Star

in_both_browsers = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)
# In seconds: between two keys of a brisk typist, and until a page counts as stuck.
KEY_PAUSE, PATIENCE = 0.08, 30
_CELLS = """return [...document.querySelectorAll(".tabulator-row")].filter(row => {
    const { top, bottom } = row.getBoundingClientRect();
    const room = row.closest(".tabulator-tableholder").getBoundingClientRect();
    return top > room.top - 1 && bottom < room.bottom + 1;
}).map(row => [...row.querySelectorAll(".tabulator-cell")])
  .map(cells => cells.map(cell => cell.textContent.replace("\\u00a0", "")))"""


def eventually(read, expected):
    deadline = time.monotonic() + PATIENCE
    while (found := read()) != expected and time.monotonic() < deadline:
        time.sleep(0.03)
    assert found == expected


class SurveyFolder:
    """The current folder, with made-up results."""

    def __init__(self):
        self.marks_file = Path("config/marks.csv")
        self.marks_file.parent.mkdir()
        self.report = Path("report.html").absolute()

    def run(self, rows, stars=None):
        """Write the report as a run would. The first four stars have sheets."""
        self.marks = load_marks(self.marks_file, [row["star"] for row in rows])
        self.catalog = catalog_of(rows, self.marks.for_catalog, stars)
        sheets = [Star(row["star"]).folder for row in rows[:4]]
        for name in sheets:
            Path("stars", name).mkdir(parents=True, exist_ok=True)
            Image.new("L", (30, 60)).save(Path("stars", name, "sheet.png"))
        self.report.write_text(render_report(self.catalog, sheets, self.marks), "utf-8")
        return self.report

    def take(self, export):
        return export.rename(self.marks_file.with_name(export.name))

    def marked(self):
        return {row["star"]: (row["mark"], row["mark_note"]) for row in self.catalog.rows() if row["mark"]}


class Browser:
    def __init__(self, driver, downloads):
        self.driver, self.downloads, self.tabs = driver, downloads, []
        self.first = self.in_front = driver.current_window_handle

    def open(self, report):
        self.driver.switch_to.new_window("tab")
        self.in_front = self.driver.current_window_handle
        self.tabs.append(tab := Tab(self, self.in_front))
        self.driver.get(report.as_uri())
        return tab.when_ready()

    def close_tabs(self):
        faults = []
        while self.tabs:
            tab = self.tabs.pop()
            faults += tab.faults()
            tab.driver.close()
        self.driver.switch_to.window(self.first)
        self.in_front = self.first
        assert not faults


class Tab:
    def __init__(self, browser, handle):
        self.browser, self.handle = browser, handle

    @property
    def driver(self):
        if self.browser.in_front != self.handle:
            self.browser.driver.switch_to.window(self.handle)
            self.browser.in_front = self.handle
        return self.browser.driver

    def when_ready(self):
        eventually(lambda: len(self.all("body[data-ready]")), 1)
        return self

    def reload(self):
        assert not self.faults()
        self.driver.refresh()
        return self.when_ready()

    def faults(self):
        asked = self.script("return performance.getEntriesByType('resource').map(entry => entry.name)")
        shown = [fault.text for fault in self.all("#fault") if fault.text]
        return shown + [address for address in asked if address.startswith(("http", "ws"))]

    def script(self, code, *arguments):
        return self.driver.execute_script(code, *arguments)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        """Empty for what is hidden."""
        return self.one(selector).text

    def value(self, selector):
        return self.one(selector).get_property("value")

    def shows(self, selector, text):
        eventually(lambda: text if text in self.text(selector) else self.text(selector), text)

    def click(self, selector):
        self.one(selector).click()

    def click_star(self, name):
        next(cell for cell in self.all(".tabulator-cell:first-child") if cell.text == name).click()

    def point_at(self, selector):
        ActionChains(self.driver).move_to_element(self.one(selector)).perform()

    def drag(self, *places):
        """From the first place in the window to the last. With one place, this is a click."""
        actions = ActionBuilder(self.driver)
        actions.pointer_action.move_to_location(*map(round, places[0])).pointer_down()
        for place in places[1:]:
            actions.pointer_action.move_to_location(*map(round, place))
        actions.pointer_action.pointer_up()
        actions.perform()

    def type(self, keys, pause=KEY_PAUSE):
        """Key by key, into whatever has the focus."""
        actions = ActionChains(self.driver)
        for key in keys:
            actions.send_keys(key).pause(pause)
        actions.perform()

    def press(self, keys):
        self.type(keys, pause=0)

    def chord(self, modifier, key):
        ActionChains(self.driver).key_down(modifier).send_keys(key).key_up(modifier).perform()

    def retype(self, selector, text):
        self.click(selector)
        self.chord(Keys.CONTROL, "a")
        self.press(Keys.BACKSPACE + text + Keys.ENTER)

    def rows(self):
        """The cells of the table's rows that are wholly in sight."""
        return self.script(_CELLS)

    def column(self, name):
        place = [heading.get_attribute("data-sort") for heading in self.all("[data-sort]")].index(name)
        return [cells[place] for cells in self.rows()]

    def export(self):
        before = set(self.browser.downloads.iterdir())

        def new_files():
            return [
                path for path in set(self.browser.downloads.glob("*.csv")) - before if path.stat().st_size
            ]

        self.click("#export")
        eventually(lambda: len(new_files()), 1)
        return new_files()[0]
