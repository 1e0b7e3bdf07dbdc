import pytest

from clique_core.report import write_index, write_report
from tests.report.made_up import RECURRING, Study, save
from tests.report.reading import Page

FAILURE = "No file <script>alert(1)</script>.tsv. Check `source`."


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    Study(name="liver", modules=4).write(folder)
    network = Study(name="réseau #1", network=True, modules=2).write(folder)
    write_report(network, network / "report.html")
    pairs = [
        ("liver", "M1", "réseau #1", "M1", 13, 13, 1, 0.04, 0.3, 0.3, "GENE1"),
        ("liver", "M2", "réseau #1", "M2", 14, 14, 3, 0.12, 1e-9, 1e-8, "GENE13;GENE14;GENE15"),
        ("liver", "M1", "broken", "M1", 13, 13, 9, 0.5, 1e-20, 1e-19, "GENE1"),
    ]
    save(folder / "recurring_modules.tsv", RECURRING, pairs)
    names = ["liver", "broken", "réseau #1"]
    write_index(folder, names, folder / "index.html", failures={"broken": FAILURE})
    return folder


def test_index_compares_datasets_and_lists_failures(results):
    page = Page(results / "index.html")
    assert "3 datasets, of which 1 failed" in page.text
    assert "broken failed. No file <script>alert(1)</script>.tsv. Check source." in page.text
    assert "r ≥ 0.9: 3 of size 5" in page.text
    assert [pair["a"]["term"] for pair in page.data("recurring")] == ["lipid metabolism"]


@pytest.mark.parametrize("names", [[], ["liver"]])
def test_index_of_too_few_datasets_says_why_nothing_recurs(results, tmp_path, names):
    write_index(results, names, tmp_path / "index.html", failures={"broken": FAILURE})
    assert "With two or more finished datasets" in Page(tmp_path / "index.html").text


def test_a_recurring_module_opens_in_its_report(visit, results):
    reader = visit(results / "index.html", width=360)
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= 360
    reader.page.get_by_role("link", name="réseau #1 M2").click()
    reader.page.wait_for_selector("#module.shown")
    assert reader.text(".shown h2") == "M2 lipid metabolism"
