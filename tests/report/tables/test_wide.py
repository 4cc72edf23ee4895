import math
from pathlib import Path

import pandas as pd
import pytest
from scipy.stats import wilcoxon

from pcycle_lab.errors import InputError
from pcycle_lab.files.runs_csv import to_frame
from pcycle_lab.report import table
from pcycle_lab.report.analysis.signed_ranks import holm
from tests.report.latex import IEEE, compile_tables, needs_latex
from tests.report.made_up import changed, failed, run, saved, scheme_rows

ABOVE = {"ilp": [0, 0, 0, 0], "er": [4, 7, 5, 9], "ts": [0, 0, 0, 0], "ae": [1, -2, 0, 3]}
ROWS = [
    run(method, seed, optimum + 2 * seed + above * stretch, network=network, score=above)
    | {"run_id": f"{network}-{method}-{seed}"}
    for network, optimum, stretch in (("cost239", 40, 1), ("net2", 60, 1.1))
    for method in ABOVE
    for seed, above in enumerate(ABOVE[method])
]


def of(runs, **options):
    return table(to_frame(runs), **options)


def test_the_command_writes_and_prints_the_table(cli):
    done = cli("table", saved(Path("out"), ROWS), "--baseline", "ilp", "--label", "er=Ours & 50%")
    assert done.code == 0 and done.out == Path("out/table_redundancy.md").read_text("utf-8")
    _, _, ilp, _, ts, ae, _, ts_behind, ae_behind, _ = done.out.splitlines()[4].split("|")
    assert (ilp, ts, ae) == (" **43.0 ± 4.1** ", " **43.0 ± 4.1** ", " 43.5 ± 6.4 ")
    assert (ts_behind, ae_behind) == (" 0.0 ± 0.0 ", " +0.5 ± 3.3 ")
    latex = Path("out/table_redundancy.tex").read_text("utf-8")
    assert r"\label{tab:redundancy}" in latex and r"Ours \& 50\%" in latex
    cell = pd.read_csv("out/table_redundancy.csv").iloc[0]
    assert list(cell.index[:7]) == ["network", "method", "n", "value", "low", "high", "best"]
    half = 3.182446 * math.sqrt(20 / 3) / 2 / 100
    assert list(cell[:7]) == pytest.approx(
        ["cost239", "ilp", 4, 0.43, 0.43 - half, 0.43 + half, True]
    )
    assert list(pd.read_csv("out/tests_redundancy.csv").columns) == [
        *("method", "pairs", "wins", "ties", "losses", "mean_difference", "p_value", "p_holm")
    ]


def test_the_tests_are_wilcoxons_with_holms_correction():
    tests = of(ROWS, baseline="ilp", form="tests").set_index("method")
    assert tests.loc["er", ["pairs", "wins", "ties", "losses"]].tolist() == [8, 0, 0, 8]
    assert tests.loc["ae", ["wins", "ties", "losses"]].tolist() == [2, 2, 4]
    assert tests.loc["er", "mean_difference"] == pytest.approx(0.0625 * 1.05)
    # Eight differences of one sign: 2 of the 256 ways to give them signs are as extreme.
    assert tests.loc["er", ["p_value", "p_holm"]].tolist() == pytest.approx([2 / 256, 6 / 256])
    assert tests.loc["ae", "p_value"] == pytest.approx(
        wilcoxon([1, -2, 0, 3, 1.1, -2.2, 0, 3.3])[1]
    )
    assert tests.loc["ts", ["ties", "p_value", "p_holm"]].tolist() == [8, 1, 1]


def test_holm_never_reverses_the_order():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_only_shared_seeds_with_designs_are_pairs():
    rows = changed(
        [row for row in ROWS if row["run_id"] != "net2-er-0"], failed, method="ilp", seed=3
    )
    assert of(rows, baseline="ilp", form="tests").set_index("method").loc["er", "pairs"] == 5


def test_python_gets_the_values_and_the_median_its_quartiles():
    wide = of(ROWS, baseline="ilp")
    assert list(wide.columns) == ["ilp", "er", "ts", "ae", "Δ er", "Δ ts", "Δ ae"]
    assert wide.loc["cost239", ["er", "Δ er"]].tolist() == pytest.approx([0.4925, 0.0625])
    assert of(ROWS, stat="median", form="text").loc["COST239", "ER"] == "49.0 (47.8–50.5)"


def test_nothing_is_best_and_nothing_wins_without_a_direction():
    assert not of(ROWS, y="score", form="tidy")["best"].any()
    assert (
        of(ROWS, y="score", baseline="ilp", form="tests")[["wins", "losses"]].isna().all(axis=None)
    )
    best = of(ROWS, y="score", better="higher", form="tidy").query("best")
    assert list(best["method"]) == ["er", "er"]


def test_a_setting_that_was_not_named_is_never_averaged_over():
    rows = [run(method, max_hops=hops) for method in ("er", "ilp") for hops in (4, 5)]
    assert of(rows).index.names == ["network", "max_hops"]
    for mixed in (rows, [rows[0], rows[3]]):
        with pytest.raises(InputError, match="Add max_hops to the rows"):
            of(mixed, rows="network")


def test_a_methods_options_and_a_schemes_method_go_across_with_it():
    rows = [run("er"), *(run("ts", method__count=count) for count in (50, 100))]
    assert list(of(rows, form="text").columns) == ["ER", "TS, 50 cycles", "TS, 100 cycles"]
    with pytest.raises(InputError, match="name one of 'TS, 50 cycles', 'TS, 100 cycles'"):
        of(rows, baseline="ts")
    assert of(scheme_rows(), columns="scheme", baseline="pcycle").shape == (1, 11)


def test_a_method_of_another_objective_is_shown_but_not_ranked():
    rows = [run("er", percent=50), run("ilp", percent=45), run("joint", percent=30)]
    assert list(of(rows, form="tidy").query("best")["method"]) == ["ilp"]
    assert list(of(rows, y="total_units", form="tidy").query("best")["method"]) == ["joint"]
    with pytest.raises(InputError, match="cannot be compared"):
        of(rows, y="cost")


def test_a_stopped_run_is_marked_in_every_form():
    rows = [run("er"), run("ilp", solve_s=9.999, hit_time_limit=True, status="feasible")]
    assert of(rows, y="solve_s", form="text").iloc[0, 0] == "≥ 9.99†"
    assert list(of(rows, y="solve_s", form="tidy")["stopped"]) == [1, 0]


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"baseline": "colgen"}, "No column is colgen"),
        ({"y": "seed"}, "is a setting"),
        ({"rows": "cost"}, "is a result"),
        ({"rows": "method"}, "both down and across"),
        ({"stat": "mode"}, "mean or median"),
        ({"y": "status"}, "not a number"),
    ],
)
def test_mistakes_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        of(ROWS, **options)


@needs_latex
def test_the_latex_fits_its_page(cli, tmp_path):
    saved(Path("out"), ROWS)
    cli("table", "out", "--baseline", "ilp", "--caption", "100% of $x_1 & {more}")
    cli("table", "out", "--y", "solve_s", "--stat", "median")
    for preamble in ({}, {"preamble": IEEE}):
        compile_tables(tmp_path, sorted(Path("out").glob("*.tex")), **preamble)
