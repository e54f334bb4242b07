import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    quiet = [
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--no-first-run",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)


@pytest.fixture
def browse(browser):
    """Opens a file with no network. The test fails on any error, dialog or request."""
    context = browser.new_context(offline=True, viewport={"width": 1366, "height": 900})
    context.set_default_timeout(120_000)
    problems = []

    def load(path, fragment=""):
        address, page = path.as_uri(), context.new_page()
        for event in ("console", "pageerror", "dialog", "requestfailed"):
            page.on(event, lambda problem: problems.append(problem))
        page.on("request", lambda sent: sent.url.startswith((address, "data:")) or problems.append(sent.url))
        page.goto(address + fragment)
        return page

    yield load
    context.close()
    assert problems == []
