import re
from pathlib import Path

import pandas as pd
import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.files.runs_csv import read_runs
from pcycle_lab.networks.ensembles import ENSEMBLES
from pcycle_lab.report.analysis.cells import cells_of
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots import figures
from pcycle_lab.report.plots.charts.marks import BOUND_ACROSS
from pcycle_lab.report.studies import calibration, centralized
from pcycle_lab.report.studies.kinds import KINDS, OF_SIMULATIONS
from tests.report import made_up
from tests.report.latex import compile_tables, needs_latex
from tests.report.letter.rows import TABLE2, as_proofs, on_ensembles, proof_of
from tests.report.made_up import cells, failed, random_run, run

COMMITTED = Path(__file__).resolve().parents[3] / "results" / "calibration"


def even_optimum(seed, percent, spans=17, **columns):
    return proof_of(random_run("ilp", seed, percent, 11, spans, network__shape="even", **columns))


def calibration_rows(percent_by_spans):
    return [
        even_optimum(seed, percent + step, spans)
        for spans, percent in percent_by_spans.items()
        for seed, step in enumerate((-3, 3))
    ]


def centralized_rows(lowest=90):
    def optimum(seed, percent, **columns):
        return even_optimum(seed, percent, traffic="centralized", **columns)

    return [
        *(optimum(seed, 100 + seed) for seed in range(2)),
        *(optimum(seed, lowest + seed, routing="hops") for seed in range(2)),
        optimum(0, 110, traffic__hub="N01"),
        optimum(0, 120, traffic__hub="N02"),
        optimum(1, 140, traffic__hub="N01"),
        optimum(1, 130, traffic__hub="N02"),
    ]


def stand_in_rows():
    rows = made_up.table2_rows()
    rows += [row | {"method.share": 0.07} for row in rows if row["method.directed"] is False]
    return as_proofs(rows + on_ensembles(rows))


def scheme_rows():
    cases = [("pcycle", "spans", 50), ("shared", "spans", 20), ("shared", "nodes", 32)]
    return [
        run("colgen", seed, percent, scheme=scheme, failures=failures, mean_restored_hops=4 + seed)
        | ({"cycles": "all", "max_cycles": 1000} if scheme == "pcycle" else {})
        for scheme, failures, percent in cases
        for seed in range(2)
    ]


@pytest.mark.parametrize(
    "percent_by_spans, spans",
    [({16: 69.6, 17: 59.7, 18: 50}, 16), ({16: 69.8, 17: 59.7, 18: 50}, 17)],
)
def test_the_calibration_takes_the_mean_nearest_the_letters(percent_by_spans, spans):
    results = Results(cells(calibration_rows(percent_by_spans)), TABLE2, proved=True)
    assert [(one.name, one.spans) for one in calibration.calibrations(results)] == [("net2", spans)]


def test_the_calibration_says_where_it_ends_at_an_edge_or_differs_from_the_package(render):
    shown = render("calibration", calibration_rows({12: 90, 13: 80}), proved=True)
    assert shown.summary.finding == (
        "Net2 takes 13 spans, at an end of the counts tried, but Table II uses "
        f"{ENSEMBLES['net2'][1]}."
    )


@pytest.mark.parametrize("gap, is_sure", [(0.01, True), (0.02, False)])
def test_the_calibration_says_if_the_remaining_gaps_could_change_a_count(gap, is_sure):
    # 17 spans miss by 4 points, and 16 by 5 less what its gap allows.
    rows = calibration_rows({17: 60.7})
    rows += [row | {"status": "feasible", "gap": gap} for row in calibration_rows({16: 69.7})]
    (found,) = calibration.calibrations(Results(cells(rows), TABLE2))
    assert (found.spans, found.is_sure) == (17, is_sure)


@pytest.mark.skipif(not COMMITTED.is_dir(), reason="results/calibration is absent")
def test_the_ensembles_have_the_span_counts_of_the_committed_calibration():
    results = Results(cells_of(read_runs(COMMITTED)), TABLE2)
    found = {one.name: one.spans for one in calibration.calibrations(results)}
    assert found == {name: spans for name, (_, spans) in ENSEMBLES.items()}


def test_centralized_readings_pool_the_hubs_and_take_the_best_of_each_draw():
    found = centralized.attempts(Results(cells(centralized_rows()), TABLE2, proved=True))
    assert {one.reading: sorted(map(round, one.values)) for one in found} == {
        "as in Table II": [100, 101],
        "routed by hops": [90, 91],
        "each node as the hub": [110, 120, 130, 140],
        "the best hub of each draw": [110, 130],
    }


def test_a_centralized_draw_without_a_proof_is_marked(render):
    rows = centralized_rows()
    rows[2] |= {"status": "feasible", "hit_time_limit": True, "lower_bound": 0.99 * rows[2]["cost"]}
    rows[2]["gap"] = 0.01
    text = render("centralized", rows).text
    assert "| routed by hops | 90.5 (90.0–91.0)† |" in text and "at most 0.90 points below" in text
    assert "| as in Table II | 100.5 (100.0–101.0) |" in text


@pytest.mark.parametrize("lowest, near", [(73.5, True), (73.6, False)])
def test_a_reading_comes_near_within_five_points(render, lowest, near):
    finding = render("centralized", centralized_rows(lowest), proved=True).summary.finding
    assert ("near the letter: routed by hops on Net2" in finding) == near
    assert ("No reading comes near" in finding) != near


def test_the_second_table_has_every_stand_in_under_every_reading(render):
    shown = render("stand_ins", stand_in_rows(), proved=True)
    assert len(pd.read_csv(shown.folder / "stand_ins.csv")) == 6 * 2 * 8
    assert "| ILP | ER | TS (1) | AE (1) | TS (2) | AE (2) | TS (3) | AE (3) |" in shown.text
    assert "| distributed | Net2 in the letter | 64.7 | 72.5 | 71.2 | 68.4 | 71.2 |" in shown.text
    assert "(1) 7% of the undirected cycles, at most 500. (2) 500 undirected" in shown.text
    assert shown.text.count(r"\* |") == 3
    assert "not run" not in shown.text


def test_density_judges_each_size_and_plots_against_the_degree(render, tmp_path):
    shown = render("density", as_proofs(made_up.density_rows()), proved=True)
    checks = (tmp_path / "density-checks.md").read_text("utf-8")
    assert (
        "| 15 nodes, 30 spans (degree 4.0) | 3.0 ± 0.0 ✗ | 3.0 ± 0.0 ✗ | −3.0 ± 0.0 ✗ |" in checks
    )
    assert "claim 6 holds on stand-ins;" in shown.summary.finding
    assert "degree" in shown.figures[0].axes[-1].get_xlabel()


def test_scaling_says_where_each_method_gives_out(render):
    shown = render("scaling", made_up.scaling_rows())
    assert "| ILP | 40 nodes: no_solution (Too many cycles) | 40 | 20 | 10 | 10 |" in shown.text
    assert shown.summary.finding.endswith("ILP 20, ER 20 and Colgen 40.")


def test_each_variant_is_set_against_its_baseline(render):
    text = render("variants", made_up.variants_rows()).text
    for line in (
        "| bidirectional, symmetric | symmetric | 66.0 ± 32.8 | +10.0 ± 0.0 |",
        "| no conversion | baseline | 75.0 ± 37.3 | +50.0 ± 0.0 |",
        "| 350.0 ± 173.9 | 0.00 ± 0.00 | −9.9 ± 3.3 |",
        "| 32 | enforce | 62.5 ± 31.1 | 30.0 ± 0.0 | +25.0 ± 0.0 |",
        "| 6 | 700.0 ± 347.8 | 4.60 ± 0.25 | +40.0 ± 0.0 |",
    ):
        assert line in text


def test_schemes_are_compared_on_total_units(render):
    shown = render("schemes", scheme_rows())
    assert shown.summary.finding == (
        "Total units against p-cycles: Shared path −20%. Protecting nodes too changes a scheme's "
        "total by +10%."
    )
    assert len(pd.read_csv(shown.folder / "capacity_vs_route.csv")) == 2


def availability_rows():
    def design(network, units, downtime, **columns):
        results = {"total_units": units, "downtime_min_year": downtime}
        return run("colgen", network=network, network_label=network, **results, **columns)

    stopped = {"status": "feasible", "hit_time_limit": True, "cost": 100, "lower_bound": 90}
    return [
        design("Small", 200, 40.0),
        design("Small", 300, 10.0, max_hops=4),
        design("Small", 250, 20.0, max_hops=6),
        design("Large", 20_000, 8.0),
        design("Large", 19_000, 6.0, scheme="fipp", **stopped),
    ]


def test_availability_sets_the_tightest_limit_against_none(render):
    assert render("availability", availability_rows()).summary.finding == (
        "On Small, limiting p-cycles to 4 hops changes the downtime by −75% and the total units by "
        "+50%."
    )


def test_against_a_result_each_panel_has_its_own_range_and_shows_its_bound(render, monkeypatch):
    drawn = []
    monkeypatch.setattr(figures, "save_as", lambda figure, *_: drawn.append(figure) or [])
    render("availability", availability_rows())
    large, small = drawn[0].axes
    assert small.get_xlim()[1] < 400 < 18_000 < large.get_xlim()[0]
    (bound,) = [line for line in large.lines if line.get_gid() == BOUND_ACROSS]
    assert bound.get_xydata().tolist() == [[18_990, 6]]
    assert [text.get_text() for text in large.texts] == ["no limit"]


@needs_latex
def test_the_new_tables_fit_their_page(render, tmp_path):
    render("calibration", calibration_rows({16: 70, 17: 60}), proved=True)
    render("centralized", centralized_rows(), proved=True)
    render("stand_ins", stand_in_rows(), proved=True)
    render("schemes", scheme_rows())
    render("availability", availability_rows())
    compile_tables(tmp_path, sorted(tmp_path.glob("*/*.tex")))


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


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in OF_SIMULATIONS])
@pytest.mark.parametrize("rows", ODD_ROWS)
@pytest.mark.long
def test_any_rows_render_and_earn_no_verdict(render, kind, rows):
    text = render(kind, ODD_ROWS[rows], proved=rows != "extra keys").text
    assert ("cannot be tested" in text) == (
        kind in ("table1", "fig2", "table2", "stand_ins", "density")
    )
    assert not re.search(r"holds \(|does not hold|\bnan\b|None", text)


def test_an_unknown_kind_is_refused(render):
    with pytest.raises(InputError, match="must be one of table1"):
        render("fig3", [run()])
