import re
from urllib.parse import unquote

import pytest

from pcycle_lab.report.document.front_page import write_front_page
from pcycle_lab.report.letter.verdicts import FEWEST_SEEDS
from tests.report import made_up
from tests.report.letter.rows import as_proofs, proof_of
from tests.report.made_up import run


def front_page(out):
    return write_front_page(out, ["fig2", "table2"]).read_text("utf-8")


@pytest.mark.long
def test_the_claims_come_first_and_every_link_leads_to_a_file(render, tmp_path):
    render("sweep", [run()], name="my (own) sweep")
    render("table2", as_proofs(made_up.table2_rows()), proved=True)
    render("fig2", made_up.fig2_rows(limits=[4000, None]))
    report = front_page(tmp_path)
    first_screen = "\n".join(report.splitlines()[:21])
    assert re.findall(r"^\| (\d) \|.*\*\*holds [^|]*\(", first_screen, re.MULTILINE) == list(
        "12345678"
    )
    assert report.count("**holds in direction (") == 1
    assert report.count("**holds on stand-ins (") == 3
    opening = report.splitlines()[2]
    assert opening.startswith("Fig. 2 is reproduced: on COST239, ER needs 4.0 points more")
    assert "is reproduced in part for distributed traffic (" in opening
    assert "is not reproduced for centralized traffic (0 of " in opening
    assert report.index("fig2a.png") < report.index("fig2b.png") < report.index("table2_draws.png")
    assert "Do not publish" not in report
    pages = "".join(page.read_text("utf-8") for page in tmp_path.glob("*.md"))
    links = {unquote(link) for link in re.findall(r"\]\((?!https:)([^)]*)\)", pages)}
    assert {"my (own) sweep.md", "fig2-checks.md", "method.md", "table2/table2.tex"} <= links
    assert all((tmp_path / link).is_file() for link in links)
    assert str(tmp_path) not in pages
    assert f"at least {FEWEST_SEEDS} seeds" in (tmp_path / "method.md").read_text("utf-8")


def test_a_fault_of_a_proof_opens_the_report(render, tmp_path):
    unproved = proof_of(run("ilp", network="net2")) | {"status": "feasible", "lower_bound": 490}
    shown = render("table2", [unproved | {"hit_time_limit": True}], proved=True)
    assert "with the cost 500 and the bound 490" in shown.text
    report = front_page(tmp_path)
    assert report.index("Do not publish") < report.index("| 6 |")


@pytest.mark.parametrize("name", ["report", "method", "fig2-checks"])
def test_an_experiment_cannot_take_the_place_of_another_page(render, tmp_path, name):
    render("sweep", [run()], name=name)
    assert f"[{name}]({name}-experiment.md)" in front_page(tmp_path)
    assert (tmp_path / f"{name}-experiment.md").read_text("utf-8").startswith(f"# {name}")


def test_the_sections_of_a_released_report_become_pages(tmp_path):
    (tmp_path / "hops").mkdir()
    section = (
        "<!-- experiment {0} -->\n\n## My \\#1\n\nSee [rows]({0}/runs.csv).\n\n<!-- end {0} -->\n"
    )
    old = "# Results\n\n" + section.format("hops") + section.format("../gone")
    (tmp_path / "report.md").write_text(old)
    for _ in range(2):
        assert front_page(tmp_path).endswith("- [My \\#1](hops.md).\n")
    assert "See [rows](hops/runs.csv)." in (tmp_path / "hops.md").read_text()
    assert not (tmp_path.parent / "gone.md").exists()


@pytest.mark.parametrize("text", ["", "[]", '{"title": 3}', '{"title": "A", "claims": [["1"]]}'])
def test_a_summary_that_we_did_not_write_is_left_out(tmp_path, text):
    (tmp_path / "fig2").mkdir()
    (tmp_path / "fig2" / "summary.json").write_text(text)
    assert "fig2" not in front_page(tmp_path)
