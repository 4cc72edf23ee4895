import re
from collections import Counter
from dataclasses import replace
from urllib.parse import unquote

import pandas as pd
import pytest

from pcycle_lab.bundled import bundled_network, fig1_working
from pcycle_lab.design import Design, Working
from pcycle_lab.design_file import save_design
from pcycle_lab.errors import InputError
from pcycle_lab.report import figures, stats
from pcycle_lab.report.document import KINDS, render_experiment, write_report
from pcycle_lab.report.experiments import density, scaling, table1
from pcycle_lab.report.quantities import ABOVE_OPTIMUM, DEGREE, PROVED_GAP, TIME
from tests.report import made_up
from tests.report.latex import compile_tables, needs_latex
from tests.report.made_up import FIG2, TABLE1, TABLE2, cells, changed, failed, run, saved

PUBLISHED = {"table1": TABLE1, "fig2": FIG2, "table2": TABLE2, "density": TABLE2}
EXAMPLE = Design(
    bundled_network("fig1"), tuple(Working(*arc, n) for arc, n in fig1_working().items()), ()
)


def render(folder, kind, rows):
    return render_experiment(saved(folder, rows), kind, kind, PUBLISHED.get(kind, {}))


def render_example(folder, design=EXAMPLE):
    save_design(design, folder / "designs" / "er-0.json")
    return render(folder, "table1", [run(network="fig1", traffic="fig1")])


def fig2_rows():
    """With colgen, and one ILP that the time limit ended at a gap of 1%."""
    rows = made_up.fig2_rows()
    rows += [row | {"method": "colgen", "solve_s": 0.5} for row in rows if row["method"] == "ilp"]
    unproved = {"status": "feasible", "hit_time_limit": True, "gap": 0.01}
    where = {"method": "ilp", "traffic": "distributed", "max_length_km": None, "seed": 0}
    return changed(rows, lambda row: row | unproved, **where)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    table2 = changed(made_up.table2_rows(), lambda row: row | {"candidates": 307}, network="net2")
    sections = [
        render_example(folder / "table1"),
        render(folder / "fig2", "fig2", fig2_rows()),
        render(folder / "table2", "table2", changed(table2, failed, network="net4", method="ae")),
        render(folder / "density", "density", made_up.density_rows()),
        render(folder / "scaling", "scaling", made_up.scaling_rows()),
        render(folder / "my (own) variants", "variants", made_up.variants_rows()),
    ]
    assert write_report(folder, sections) == folder / "report.md"
    return folder


@pytest.fixture(scope="module")
def report(out):
    return (out / "report.md").read_text("utf-8")


@pytest.fixture
def drawn(monkeypatch):
    """Figures by name, built but not saved: saving is most of their cost."""
    kept = {}

    def keep(figure, stem):
        kept[stem.name] = figure
        return []

    for module in (figures, table1):
        monkeypatch.setattr(module, "save_both", keep)
    return kept


def test_every_link_is_relative_and_leads_to_a_file(out, report):
    links = {unquote(link) for link in re.findall(r"\]\(([^)]*)\)", report)}
    stems = ("table1/fig1", "fig2/fig2a", "fig2/fig2b")
    assert {f"{stem}.{kind}" for stem in stems for kind in ("pdf", "png")} <= links
    assert {f"table{n}/table{n}.{kind}" for n in (1, 2) for kind in ("md", "csv", "tex")} <= links
    assert all((out / link).is_file() for link in links)
    assert str(out) not in report


@needs_latex
def test_every_table_compiles_and_fits(out, tmp_path):
    compile_tables(tmp_path, sorted(out.glob("*/*.tex")))


def test_table_1_comes_out_exactly(out, report):
    table = pd.read_csv(out / "table1" / "table1.csv")
    assert list(table["ratio"]) == pytest.approx([1, 3 / 4, 8 / 6, 7 / 6, 1, 1])
    assert "6 of 6 ratios equal the published ones" in report


def test_table_1_is_computed_from_the_design(tmp_path, drawn):
    working = tuple(replace(entry, units=1) for entry in EXAMPLE.working)
    text = render_example(tmp_path, replace(EXAMPLE, working=working))
    assert "| Cycle 2 | 1.33 | 1.33 | 1.33 | 1.17 |" in text
    assert "4 of 6 ratios" in text and "breaks the tie" in text


def test_fig_1_shows_what_the_first_step_leaves(tmp_path, drawn):
    render_example(tmp_path)
    before, after = (
        {text.get_gid() for text in ax.texts if text.get_gid() and text.get_text() == "1"}
        for ax in drawn["fig1"].axes[-2:]
    )
    assert len(before) == 13
    assert after == {"1→2", "2→3", "3→6", "6→5", "5→4"}


def test_fig_2_has_the_letters_four_methods_only(tmp_path, drawn):
    render(tmp_path, "fig2", fig2_rows())
    legends = {name: [t.get_text() for t in f.legends[0].texts] for name, f in drawn.items()}
    assert legends["fig2a"] == legends["fig2b"] == ["ILP", "ER", "TS", "AE", "a run timed out"]
    assert legends["fig2a_directed"][2:4] == ["TS, directed", "AE, directed"]
    assert [ax.get_yscale() for ax in drawn["fig2b"].axes] == ["log", "log"]


@pytest.mark.parametrize(
    "text",
    [
        "| no limit | 4.0 ± 0.0† ✓ | 4.0 ± 0.0 ✓ |",
        "**Verdict with 500 directed cycles:** holds (12 met).",
        "1 of 24 ILP designs are not proved optimal",
        "gap is 1.00% of the cost. The optimum of such a run is at most 0.40 points",
        "at most 500 undirected candidates: cycles ≤ 3,000 km.",
        "centralized traffic: the ILP's solve_s is 20.0× (20.0–20.0) ER's",
        "| centralized | no limit | 42.0 ± 5.0 | 0.00 ± 0.00 | −4.00 ± 0.00 | 0.00 ± 0.00 | "
        "0.500 ± 0.000 | 64.0× (64.0–64.0) |",
        "| Net2 (stand-in: NJ LATA), ours | Net2, published |",
        "| AE, undirected | 64.0 ± 2.5§ | 68.4 | 54.0 ± 2.5 | 55.2 | – (0 of 3) | 43.2 |",
        "12 of 108 runs gave no design: 12 no_solution.",
        "ER 4.0, 3.7 and 4.2 points above the ILP for centralized traffic",
        "| 15 nodes, 30 spans (degree 4.0) | 3.0 ± 0.0 ✗ | 3.0 ± 0.0 ✗ | −3.0 ± 0.0 ✗ |",
        "| ILP | 40 nodes: no_solution (Too many cycles) | 40 | 20 | 10 | 10 |",
        "| bidirectional, symmetric | symmetric | 66.0 ± 32.8 | +10.0 ± 0.0 |",
        "| no conversion | baseline | 75.0 ± 37.3 | +50.0 ± 0.0 |",
        "| 350.0 ± 173.9 | 0.00 ± 0.00 | −9.9 ± 3.3 |",
        "| enforce | 32 | 62.5 ± 31.1 | 30.0 ± 0.0 | +25.0 ± 0.0 |",
        "| 6 | 700.0 ± 347.8 | 4.60 ± 0.25 | +40.0 ± 0.0 |",
    ],
)
def test_the_report_says(report, text):
    assert text in report


def test_claims_csv_has_every_check(out):
    checks = pd.read_csv(out / "fig2" / "claims.csv")
    assert Counter(checks["claim"]) == {1: 6, 2: 12, 3: 24, 4: 16, 5: 24}
    assert list(checks.query("claim == 1")["ours"]) == pytest.approx([4] * 6)


def test_published_values_stand_only_beside_the_letters_setting(tmp_path):
    render(tmp_path, "table2", [run(network="net2"), run(network="net2", max_hops=5)])
    table = pd.read_csv(tmp_path / "table2.csv")
    assert list(table["published_redundancy_pct"].fillna(0)) == [0, 72.5]


def test_a_borrowed_bound_is_the_best_on_the_same_draw_and_never_joints():
    rows = [
        *(run("er", seed, 50) for seed in range(3)),
        run("ilp", 0, 45, lower_bound=360, gap=0.2),
        run("colgen", 0, 40),
        failed(run("colgen", 1)) | {"lower_bound": 450},
        run("joint", 2, 49),
        run("colgen", 2, 48, max_hops=4),
    ]
    by_method = {cell["method"]: cell for cell in scaling.with_time_and_gap(cells(rows))}
    assert stats.values_of(by_method["er"], PROVED_GAP) == pytest.approx({0: 20, 1: 10})
    assert stats.values_of(by_method["ilp"], PROVED_GAP) == {0: 20}
    assert stats.mean(by_method["er"], TIME).mean == 1.5


def test_density_counts_the_seeds_on_which_the_ilp_failed():
    er = density.above_optimum(
        cells(changed(made_up.density_rows(), failed, method="ilp", seed=0)), "ilp"
    )[0]
    found = stats.mean(er, ABOVE_OPTIMUM)
    assert (found.mean, found.used, found.asked) == pytest.approx((6, 2, 3))
    assert er.runs[0][DEGREE] == 34 / 11


def test_density_takes_colgen_for_the_optimum_where_it_ran(tmp_path, drawn):
    rows = made_up.density_rows()
    colgen = [row | {"method": "colgen"} for row in rows if row["method"] == "ilp"]
    text = render(tmp_path, "density", changed(rows, failed, method="ilp") + colgen)
    assert "ER − Colgen is 5.3 to 7.8" in text and "**Verdict:** holds (8 met)" in text


ODD_ROWS = {
    "one run": [run("colgen", network="nsfnet")],
    "only errors": [
        failed(run(method, network_label=None, candidates=None, solve_s=None), "error", "$x$")
        for method in ("ilp", "er", "ts", "joint")
    ],
    "extra keys": [
        run(method, network="net2", model__cost=cost, wavelengths=8, max_hops=hops)
        for method in ("ilp", "er", "mine")
        for cost in ("unit", "km")
        for hops in (5, None)
    ],
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rows", ODD_ROWS)
def test_any_rows_render_and_earn_no_verdict(tmp_path, drawn, kind, rows):
    text = render(tmp_path, kind, ODD_ROWS[rows])
    assert ("cannot be tested" in text) == (kind in PUBLISHED)
    assert not re.search(r"\*\* (holds|does not hold)|\bnan\b|None", text)


def test_an_unknown_kind_is_refused(tmp_path):
    with pytest.raises(InputError, match="must be one of table1"):
        render(tmp_path, "fig3", [run()])
