from collections import Counter
from dataclasses import replace

import pandas as pd
import pytest

from pcycle_lab.files.design_file import save_design
from pcycle_lab.model.design import Design, Working
from pcycle_lab.networks.bundled import bundled_network, fig1_working
from pcycle_lab.report.letter.draws import Draws
from tests.report import made_up
from tests.report.latex import compile_tables, needs_latex
from tests.report.letter.rows import as_proofs, on_ensembles
from tests.report.made_up import cells, changed, failed, run

EXAMPLE = Design(
    bundled_network("fig1"), tuple(Working(*arc, n) for arc, n in fig1_working().items()), ()
)


def render_example(render, tmp_path, design=EXAMPLE):
    save_design(design, tmp_path / "table1" / "designs" / "er-0.json")
    return render("table1", [run(network="fig1", traffic="fig1")])


def table2_rows():
    rows = [row for row in made_up.table2_rows() if not row["method.directed"]]
    return as_proofs(on_ensembles(rows))


def test_table_1_comes_out_exactly_and_fig_1_shows_what_the_first_step_leaves(render, tmp_path):
    shown = render_example(render, tmp_path)
    table = pd.read_csv(shown.folder / "table1.csv")
    assert list(table["ratio"]) == pytest.approx([1, 3 / 4, 8 / 6, 7 / 6, 1, 1])
    assert "6 of 6 ratios equal the published ones" in shown.text
    before, after = (
        {text.get_gid() for text in ax.texts if text.get_gid() and text.get_text() == "1"}
        for ax in shown.figures[0].axes[-2:]
    )
    assert len(before) == 13
    assert after == {"1→2", "2→3", "3→6", "6→5", "5→4"}


def test_table_1_is_computed_from_the_design(render, tmp_path):
    working = tuple(replace(entry, units=1) for entry in EXAMPLE.working)
    text = render_example(render, tmp_path, replace(EXAMPLE, working=working)).text
    assert "| Cycle 2 | 1.33 | 1.33 | 1.33 | 1.17 |" in text
    assert "4 of 6 ratios" in text and "breaks the tie" in text


def test_fig_2_takes_redundancies_from_proofs_and_times_from_pulp(render):
    rows = made_up.fig2_rows(seeds=4)
    worse = {"status": "feasible", "hit_time_limit": True, "lower_bound": None, "gap": None}
    timed = [
        row | worse | {"redundancy": 0.99, "cost": 990}
        for row in rows
        if row["method"] != "er" and row["seed"] < 3 and not row["method.directed"]
    ]
    shown = render("fig2", as_proofs(rows) + timed, proved=True)
    assert shown.summary.faults == []
    verdicts = [claim[3].partition(" (")[0] for claim in shown.summary.claims]
    assert verdicts == ["holds"] * 4 + ["holds in direction"]
    assert "ER is ≥ 20× as fast" in shown.summary.claims[4][2]

    table = pd.read_csv(shown.folder / "redundancy.csv")
    assert set(table["method"]) == {"ilp", "er", "ts", "ae"}
    assert set(table["runs"]) == set(table["designs"]) == {4}
    assert (
        list(table.query("method == 'ilp' and max_length_km == 5000")["redundancy_pct"]) == [53] * 2
    )
    assert set(pd.read_csv(shown.folder / "solve_time.csv")["runs"]) == {3}
    assert "Medians over 3 seeds" in shown.summary.front
    assert "(colgen) proved" in shown.summary.front
    assert "limit of 10 s, which 72 of 72 runs reached" in shown.summary.front

    draws = pd.read_csv(shown.folder / "draws.csv").query(
        "method == 'ilp' and max_length_km == 5000"
    )
    assert list(draws["redundancy"]) == [0.5, 0.52, 0.54, 0.56] * 2
    assert list(draws["solve_s"].fillna(0)) == [8, 8, 8, 0] * 2
    assert draws["run_id"].str.startswith("proof-").all()

    checks = pd.read_csv(shown.folder / "claims.csv")
    assert Counter(checks["claim"]) == {1: 6, 2: 12, 3: 24, 4: 16, 5: 12}
    assert list(checks.query("claim == 1")["ours"]) == pytest.approx([4] * 6)
    legends = [[text.get_text() for text in figure.legends[0].texts] for figure in shown.figures]
    assert legends[:2] == [["ILP", "ER", "TS", "AE"], ["ER", "TS", "AE"]]


def test_without_proofs_an_unproved_ilp_stands_for_the_optimum_marked(render):
    unproved = {"status": "feasible", "hit_time_limit": True, "gap": 0.01}
    rows = made_up.fig2_rows(limits=[None])
    where = {"method": "ilp", "traffic": "distributed", "seed": 0}
    shown = render("fig2", changed(rows, lambda row: row | unproved, **where))
    assert "1 of 6 ILP designs are not proved optimal" in shown.text
    assert (
        "gap is 1.00% of the cost. The optimum of such a run is at most 0.40 points" in shown.text
    )
    assert "column generation proved" not in shown.text + shown.summary.front
    assert "| no limit | 4.0 ± 0.0† ✓ |" in shown.folder.with_name("fig2-checks.md").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    "published, place",
    [(59.9, "below"), (60.0, "inside"), (61.0, "inside"), (62.0, "inside"), (62.1, "above")],
)
def test_a_published_cell_is_placed_against_our_rounded_range(published, place):
    (cell,) = cells([run(seed=0, percent=60.04), run(seed=1, percent=61.96)])
    assert Draws(cell, published).place == place


def test_table_2_has_the_letters_shape_and_labels_the_calibrated_cells(render):
    shown = render("table2", table2_rows(), proved=True)
    table = pd.read_csv(shown.folder / "table2.csv")
    assert len(table) == 24
    calibrated = table.query("calibrated")
    assert list(calibrated["network"]) == ["net2", "net3", "net4"]
    assert set(zip(calibrated["traffic"], calibrated["method"], strict=True)) == {
        ("distributed", "ilp")
    }
    assert (
        r"| distributed | ILP | 61.0\* | 64.7↑ | 51.0\* | 52.8↑ | 41.0\* | 41.8 |"
        in shown.summary.front
    )
    assert "↑ The published value lies above all our draws." in shown.summary.front
    assert "| distributed | ILP | 60.0 | 62.0 | 50.0 | 52.0 | 40.0 | 42.0 |" in shown.text
    assert (shown.folder / "table2.tex").read_text("utf-8").count(r"\begin{table}") == 1
    assert "9 uncalibrated cells for distributed traffic, 3 lie in the range" in shown.text
    assert "ER 4.0, 3.7 and 4.2 points above the ILP for centralized traffic" in shown.text
    assert "The published 45.4% therefore needs routes that split widely" in shown.text
    assert len(pd.read_csv(shown.folder / "table2_draws.csv")) == 24 * 3
    ticks = [tick.get_text() for tick in shown.figures[0].axes[0].get_xticklabels()]
    assert ticks == ["ILP\n(calibrated)", "ER", "TS", "AE"]


def test_only_an_ensemble_is_calibrated_and_failed_seeds_are_counted(render):
    rows = changed(table2_rows(), lambda row: row | {"network.source": None}, network="net2")
    shown = render("table2", changed(rows, failed, method="er", seed=0), proved=True)
    assert "| distributed | ILP | 61.0 | 64.7↑ |" in shown.text
    assert "|  | ER | 67.5 (2 of 3) | 72.5↑ |" in shown.text


def test_published_values_stand_only_beside_the_letters_setting(render):
    shown = render("table2", [run(network="net2"), run(network="net2", max_hops=5)])
    table = pd.read_csv(shown.folder / "table2.csv")
    assert list(table["published_redundancy_pct"].fillna(0)) == [0, 72.5]


def test_a_second_reading_stands_beside_the_first_and_changes_no_verdict(render):
    rows = table2_rows()
    weighted = [
        row
        | {
            "method.weighted": True,
            "role": "second_reading",
            "redundancy": row["redundancy"] - 0.05,
        }
        for row in rows
        if row["method"] == "er"
    ]
    first = render("table2", rows, proved=True, name="first")
    both = render("table2", rows + weighted, proved=True, name="both")
    assert both.summary.claims == first.summary.claims
    for name in ("table2.csv", "draws.csv"):
        ours, plain = (
            pd.read_csv(one.folder / name).filter(like="redundancy") for one in (both, first)
        )
        pd.testing.assert_frame_equal(ours, plain)
    assert "| ER, weighted | 62.0 | 72.5↑ |" in both.text
    assert "| ER, weighted | 6 | 1.0 points above (distributed), 0.5 (centralized) |" in both.text
    assert "tried after" in (both.folder / "second_readings.tex").read_text("utf-8")


def test_the_report_says_where_cbc_found_no_design(render):
    lost = failed(run("ilp", network="net4", hit_time_limit=True))
    shown = render("table2", table2_rows() + on_ensembles([lost]), proved=True)
    assert "CBC found no design at all within 10 s for ILP, Net4" in shown.summary.front


@needs_latex
def test_the_letters_tables_fit_their_page(render, tmp_path):
    render_example(render, tmp_path)
    render("table2", table2_rows(), proved=True)
    compile_tables(tmp_path, sorted(tmp_path.glob("*/*.tex")))
