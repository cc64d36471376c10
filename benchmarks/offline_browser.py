"""Chromium and Firefox in a laptop's window and off the network, for the benchmark and the tests."""

import os
import shutil
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.remote.webdriver import WebDriver

# What a screen of 1366 × 768 leaves to a page.
WIDTH, HEIGHT = 1366, 680
PROGRAMS = {"chromium": ("chromium", "chromedriver"), "firefox": ("firefox", "geckodriver")}
_CHROMIUM_SWITCHES = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)
_FIREFOX_SWITCHED_OFF = (
    "app.normandy.enabled",
    "app.update.auto",
    "browser.region.update.enabled",
    "browser.safebrowsing.downloads.enabled",
    "browser.download.alwaysOpenPanel",
    "extensions.systemAddon.update.enabled",
    "media.gmp-manager.updateEnabled",
    "network.captive-portal-service.enabled",
    "network.connectivity-service.enabled",
)


def missing_programs(name: str) -> list[str]:
    return [program for program in PROGRAMS[name] if not shutil.which(program)]


def start_browser(name: str, downloads: Path) -> WebDriver:
    """With a new profile."""
    # Selenium Manager is not needed with both programs' paths, and must neither download nor report.
    os.environ.update(SE_OFFLINE="true", SE_AVOID_STATS="true")
    browser, driver = (str(shutil.which(program)) for program in PROGRAMS[name])
    started = {"chromium": _chromium, "firefox": _firefox}[name](browser, driver, downloads)
    frame = started.execute_script("return [outerWidth - innerWidth, outerHeight - innerHeight]")
    started.set_window_size(WIDTH + frame[0], HEIGHT + frame[1])
    return started


def _chromium(browser: str, driver: str, downloads: Path) -> WebDriver:
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    for switch in _CHROMIUM_SWITCHES:
        options.add_argument(switch)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    several_downloads = "profile.default_content_setting_values.automatic_downloads"
    preferences = {"download.default_directory": str(downloads), several_downloads: 1}
    options.add_experimental_option("prefs", preferences)
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


def _firefox(browser: str, driver: str, downloads: Path) -> WebDriver:
    options = webdriver.FirefoxOptions()
    options.binary_location = browser
    options.add_argument("--headless")
    for preference in _FIREFOX_SWITCHED_OFF:
        options.set_preference(preference, False)
    options.set_preference("network.dns.disabled", True)
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(downloads))
    return webdriver.Firefox(options, webdriver.FirefoxService(driver))
