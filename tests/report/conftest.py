import shutil

import pytest

from clique_core.report import write_report
from tests.report.browser import Visit
from tests.report.made_up import Study


# Playwright holds an event loop while it is open, which other tests must not inherit.
@pytest.fixture(scope="module")
def chromium():
    executable = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if executable is None:
        pytest.skip("no chromium on PATH, so the pages are not tested in a browser")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=executable, args=["--disable-background-networking"]
        )
        yield browser
        browser.close()


@pytest.fixture
def visit(chromium):
    """Opens a page. The test fails if the page logs a problem or asks for any other resource."""
    visits = []

    def open_page(path, place="", **context):
        visits.append(Visit(chromium, path, place, **context))
        return visits[-1]

    yield open_page
    for done in visits:
        done.page.context.close()
    assert [problem for done in visits for problem in done.problems] == []


@pytest.fixture
def report(tmp_path):
    """Writes a made-up study's results and report, and gives the report's path."""
    return lambda **changes: _report(Study(**changes), tmp_path)


@pytest.fixture(scope="session")
def usual(tmp_path_factory):
    return _report(Study(), tmp_path_factory.mktemp("results"))


def _report(study, results):
    folder = study.write(results)
    write_report(folder, folder / "report.html")
    return folder / "report.html"
