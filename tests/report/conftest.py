import json
import re
import shutil
from pathlib import Path

import polars
import pytest

import umepi_db

EXAMPLES = Path(__file__).parents[2] / "examples"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def frame(rows, columns=("time", "event", "utility")):
    return polars.DataFrame(rows, schema=list(columns), orient="row")


def content_of(path):
    """The data that a page carries."""
    return json.loads(re.search(r'type="application/json">(.*?)</script>', path.read_text(encoding="utf-8"))[1])


@pytest.fixture(scope="package")
def mined():
    """The paper's example with its 916 episodes. Shared, so tests only read it."""
    with umepi_db.connect() as db:
        db.load(EXAMPLES / "events.csv", utilities=EXAMPLES / "utilities.csv")
        db.mine(min_util="30%", mtd=3)
        yield db


@pytest.fixture(scope="package")
def example_report(mined, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "run.html"
    mined.report(path)
    return path


@pytest.fixture
def written(tmp_path):
    def write(db, **options):
        db.report(tmp_path / "run.html", **options)
        return tmp_path / "run.html"

    return write


# For one module only: while playwright runs, its event loop is in the way of any other.
@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("there is no Chromium on PATH; .ci/chromium.sh installs it")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a report. The test fails if the page logs anything, throws, or asks for anything but itself."""
    context = browser.new_context(viewport={"width": 1360, "height": 900}, offline=True)
    problems = []

    def open_page(path):
        page = context.new_page()
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: request.url == path.as_uri() or problems.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert problems == []
