import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
expect.set_options(timeout=30_000)


@contextmanager
def _serving(folder, port=0):
    """The server's address and process. Its temporary files go to `folder`."""
    command = [sys.executable, "-m", "mpe_report", "serve", "--port", str(port), "--no-browser"]
    variables = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0], process
        finally:
            process.terminate()


@pytest.fixture
def serving():
    return _serving


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    with _serving(tmp_path_factory.mktemp("server")) as (found, _):
        yield found


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("the page's tests need Chromium, which is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, address):
    """A tab of a laptop's size. A script error, or a request to anywhere else, fails the test."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    faults = []
    context.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
    context.on("weberror", lambda error: faults.append(error.error))
    tab = context.new_page()
    tab.goto(address)
    yield tab
    context.close()
    assert faults == []
