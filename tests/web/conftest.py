import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.serving import PATIENCE, Site, running

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture
def site(tmp_path):
    """A real server on a free port, in a thread of this process."""
    with running(tmp_path / "sales") as server, Site(server, tmp_path / "sales") as site:
        yield site


@pytest.fixture(scope="module")
def chromium():
    """Playwright holds this thread's event loop, so it must not outlive the file that uses it."""
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if found is None:
        pytest.skip("the tests of the pages need chromium on the PATH")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def visit(chromium, site):
    """Open a link in a browser of its own. A script's error or a breach of policy fails a test."""
    contexts, faults = [], []

    def note(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def open_page(link, *, size=(1280, 800), **options):
        viewport = {"width": size[0], "height": size[1]}
        contexts.append(context := chromium.new_context(viewport=viewport, **options))
        context.set_default_timeout(PATIENCE * 1000)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("console", note)
        page = context.new_page()
        page.goto(link)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
