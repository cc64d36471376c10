import shutil

import pytest
from offline_browser import OFFLINE


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def page(browser):
    """A laptop's window. Any error in a script, or any request beyond the disk, fails the test."""
    faults = []
    with browser.new_context(viewport={"width": 1366, "height": 680}, offline=True) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda asked: asked.url.startswith(("http", "ws")) and faults.append(asked.url))
        yield page
    assert not faults
