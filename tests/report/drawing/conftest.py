"""One headless Chromium for all tests of the page. They skip where it is not installed."""

import shutil

import pytest

CHROMIUM_FLAGS = (
    "--headless=new",
    "--no-sandbox",  # Chromium's sandbox refuses to run as root, as CI does.
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-features=RenderDocument,BackForwardCache",  # Each page then opens faster.
    "--host-resolver-rules=MAP * ~NOTFOUND",
)


@pytest.fixture(scope="package")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    binary = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("chromium or chromedriver is not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in CHROMIUM_FLAGS:
        options.add_argument(flag)
    # Given the driver's path, selenium does not look for one to download.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


@pytest.fixture
def page(browser, tmp_path):
    from tests.report.drawing.page_driver import Page  # It needs selenium.

    yield Page(browser, tmp_path)
    assert browser.get_log("browser") == []  # No error, and nothing that the page's policy blocked.
