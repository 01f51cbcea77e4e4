import os
import shutil

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "msedge")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium from PATH. Without one the tests skip, unless THERMOQ_REQUIRE_BROWSER is set."""
    give_up = pytest.fail if os.environ.get("THERMOQ_REQUIRE_BROWSER") else pytest.skip
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        give_up("the report was not tested in a browser: no Chromium is on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up("the report was not tested in a browser: Playwright is not installed")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=QUIET)
        yield chromium
        chromium.close()
