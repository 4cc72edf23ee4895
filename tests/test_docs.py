"""Runs what each page shows, in an empty folder, and checks the reference tables."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

import pcycle_lab
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.planning.expansion import key_owners
from pcycle_lab.model.kinds import RESULTS
from pcycle_lab.model.kinds.kind import PROVENANCE
from pcycle_lab.networks.ensembles import ENSEMBLES
from tests.harness.conftest import computed, forget_own_modules  # noqa: F401

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SESSION = re.compile(r"^\$ pcycle-lab (.*)\n((?:[^$].*\n)*)", re.MULTILINE)
# Starting workers is most of a small sweep's time, so the other pages' sweeps stay in this process.
WITH_WORKERS = ("README.md", "own-study.md", "notebook.md")


def text_of(page):
    return page.read_text(encoding="utf-8")


def only_tables(_folder, names):
    return [name for name in names if not name.endswith(".csv")]


def runs_something(page):
    return any(kind in ("console", "python") for _, kind, _ in BLOCK.findall(text_of(page)))


def assert_shown(shown, printed):
    """Each line of a page was printed, in this order. It may leave out the end, such as a time."""
    lines = iter(printed.splitlines())
    for words in map(str.split, shown.splitlines()):
        assert any(line.split()[: len(words)] == words for line in lines), (words, printed)


def test_an_output_that_differs_from_the_page_is_noticed():
    assert_shown("cost gap\n316 0%", "a note\ncost  gap  solve_s\n316   0%   0.1")
    with pytest.raises(AssertionError):
        assert_shown("cost gap\n315 0%", "cost  gap\n316   0%")


@pytest.mark.parametrize("page", list(filter(runs_something, PAGES)), ids=lambda page: page.name)
@pytest.mark.long
def test_the_examples_run(cli, request, page):
    if page.name not in WITH_WORKERS:
        request.getfixturevalue("computed")
    names = {"__name__": "__main__"}  # As in a notebook.
    if page.name == "experiments.md":
        shutil.copytree(ROOT / "results/table2", "results/table2", ignore=only_tables)
    for file, kind, body in BLOCK.findall(text_of(page)):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(body, encoding="utf-8")
        elif kind == "python":
            exec(body, names)
        elif kind == "console":
            commands = SESSION.findall(body.replace("\\\n", ""))
            assert commands, body
            for line, shown in commands:
                done = cli(*shlex.split(line))
                assert done.code == int("FAILED" in shown), (line, done.err)
                assert "no_solution" not in done.err, (line, done.err)
                assert_shown(shown, done.out + done.err)


def test_links_lead_somewhere():
    pages, link = [*PAGES, ROOT / "results/report.md"], r"\]\((?!https:)([^)#]*)#?([^)]*)\)"
    links = [(page, *found) for page in pages for found in re.findall(link, text_of(page))]
    assert len(links) > 100
    for page, target, anchor in links:
        linked = page.parent / target if target else page
        assert linked.exists(), (page.name, target)
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("output.md", [*RESULTS, *PROVENANCE]),
        ("python.md", pcycle_lab.__all__),
        ("settings.md", [k for k in key_owners(Configs()) if not k.endswith(("_", "defaults"))]),
    ],
)
def test_every_name_is_documented(page, names):
    assert [
        name for name in names if f"`{name}`" not in text_of(ROOT / "docs/reference" / page)
    ] == []


def test_the_manuals_pandas_gives_table_2(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for _, kind, body in BLOCK.findall(text_of(ROOT / "docs/how-to/experiments.md")):
        if kind == "python":
            exec(body, names)
    cells = pd.read_csv("results/table2/table2.csv")
    table = cells.pivot(index=["traffic", "method"], columns="network", values="redundancy_pct")
    assert table.shape == (8, 3) and table.notna().all(axis=None)
    pd.testing.assert_frame_equal(names["from_draws"], table)
    pd.testing.assert_frame_equal(names["from_runs"], table)


def test_the_manual_has_the_sizes_of_the_ensembles():
    page = text_of(ROOT / "docs/reference/networks.md")
    assert all(f"| `{name}` | {n} | {spans} |" in page for name, (n, spans) in ENSEMBLES.items())


def test_the_citation_names_this_version():
    assert f"\nversion: {pcycle_lab.__version__}\n" in text_of(ROOT / "CITATION.cff")
