import pytest
from offline_browser import missing_programs, start_browser
from report_tabs import Browser, SurveyFolder


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    """Starts each browser when it is first asked for."""
    browsers = {}

    def start(name):
        if missing := missing_programs(name):
            pytest.skip(f"{missing[0]} is not installed")
        if name not in browsers:
            downloads = tmp_path_factory.mktemp("downloads")
            browsers[name] = Browser(start_browser(name, downloads), downloads)
        return browsers[name]

    yield start
    for browser in browsers.values():
        browser.driver.quit()


@pytest.fixture
def browser(request, started):
    """Chromium, unless the test names another. A script's error, or a request beyond the disk, fails it."""
    browser = started(getattr(request, "param", "chromium"))
    yield browser
    browser.close_tabs()


@pytest.fixture
def survey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return SurveyFolder()
