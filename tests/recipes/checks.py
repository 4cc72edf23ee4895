"""What each toy part must do. This runs in the copy of the project that has the part."""

import io
import runpy
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pandas as pd

import pcycle_lab
from pcycle_lab import cli, load_design, read_network, read_runs, solve, verify
from pcycle_lab.commands.shared import say

FIG1_ER = "5ccd67d1a025e046"  # The run_id of `network=fig1` in every release.


def command(line, code=0):
    """What a command prints, on both streams."""
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed):
        returned = cli.main(line.split())
    assert returned == code, printed.getvalue()
    return printed.getvalue()


def sweep(keys, name="run"):
    command(f"{name} -m {keys} out=out hydra.launcher.n_jobs=1")
    return read_runs("out")


def plot(flags):
    """The figure as the text of its SVG file, and what it plots."""
    svg, table, *_ = command(f"plot out --format svg {flags}").split()
    return Path(svg).read_text(encoding="utf-8"), pd.read_csv(table)


def method():
    assert solve("fig1", working={("1", "2"): 3}, method="one_each").cost == 12
    rows = sweep("network=fig1 traffic=fig1 method=one_each method.extra=0,1")
    assert list(rows.cost) == [52, 104], rows.cost
    figure, plotted = plot("--y cost")
    assert list(plotted.cost) == [52, 104] and "Extra copies" in figure and "One each" in figure
    assert "The cheapest cycle for each arc." in command("list")
    refusal = command("run network=fig1 scheme=span method=one_each", code=2)
    assert "does not design scheme=span" in refusal


def pattern():
    assert solve("fig1", "neighbours", per_span=3, routing="hops").design.working_units == 42
    rows = sweep("network=fig1 traffic=neighbours traffic.per_span=1,3 routing=hops")
    assert list(rows.working_units) == [14, 42] and set(rows.traffic) == {"neighbours"}
    figure, plotted = plot("--y working_units")
    assert list(plotted.working_units) == [14, 42] and "Lightpaths a span" in figure


def routing():
    design = solve("fig1", {("1", "3"): 1}, routing="avoiding").design
    assert design.working_units == 4
    rows = sweep("network=fig1 traffic=uniform routing=avoiding,hops routing.node=1,2")
    assert list(rows.working_units) == [50, 54, 50], rows.working_units
    figure, plotted = plot("--y working_units --x routing")
    assert sorted(plotted.working_units) == [50, 50, 54] and "round one node" in figure


def metric():
    assert solve("fig1", "uniform", routing="hops", metric="reach").metrics == {"reach_hops": 3}
    rows = sweep("network=fig1 traffic=uniform routing=hops metric=reach max_hops=4,6")
    assert list(rows.reach_hops) == [3, 3] and "Longest route (hops)" in plot("--y reach_hops")[0]


def scheme():
    cost = solve("fig1", scheme="dedicated").cost
    assert solve("fig1", scheme="twin").cost == cost
    rows = sweep("network=fig1 scheme=twin,pcycle method=colgen")
    (twin,) = rows[rows.scheme == "twin"].itertuples()
    assert (twin.status, twin.cost) == ("optimal", cost)
    design = load_design(f"out/designs/{twin.run_id}.json")
    assert design.scheme == "twin" and verify(design).ok
    command(f"draw out/designs/{twin.run_id}.json --out twin.svg")
    assert "Twin path protection" in Path("twin.svg").read_text(encoding="utf-8")
    figure, plotted = plot("--y spare_units")
    assert cost in set(plotted.spare_units) and "Twin paths" in figure


def setting():
    assert solve("fig1", dark_fibres=2).fibres == 3
    rows = sweep("network=fig1 dark_fibres=0,2")
    assert list(rows.fibres) == [1, 3] and rows.run_id[0] == FIG1_ER != rows.run_id[1]
    figure, plotted = plot("--y fibres")
    assert list(plotted.fibres) == [1, 3] and "Dark fibres" in figure
    stored = Path(__file__).parents[1] / "files/stored/2"
    assert set(read_runs(stored).dark_fibres) == {0}


def column():
    assert solve("fig1", max_hops=4).design.longest_cycle == 4
    rows = sweep("network=fig1 max_hops=4,6")
    assert list(rows.longest_cycle) == [4, 6] and rows.longest_cycle.dtype == "Int64"
    figure, plotted = plot("--y longest_cycle")
    assert list(plotted.longest_cycle) == [4, 6] and "Longest cycle (hops)" in figure
    rows.assign(longest_cycle=5).to_csv("out/runs.csv", index=False)
    assert "longest_cycle was 5" in command(f"rerun out {rows.run_id[0]}", code=1)


def reader():
    Path("ring.txt").write_text("ROUND TRIP\nA 10 B 20 C 30 A\n")
    assert solve(read_network("ring.txt"), {("A", "B"): 1}).design.spare_km == 60
    rows = sweep("network=file network.path=ring.txt traffic=uniform traffic.lightpaths=1,2")
    assert list(rows.spare_km) == [120, 240] == list(plot("--y spare_km")[1].spare_km)
    Path("ring.txt").write_text("ROUND TRIP\nA 10 B 20\n")
    assert "line 2" in command("inspect ring.txt", code=2)


def figure():
    costs = [solve("fig1", max_hops=hops).cost for hops in (4, 6)]
    sweep("network=fig1 max_hops=4,6")
    drawn, plotted = plot("--kind stems --y cost")
    assert list(plotted.cost) == costs and "LineCollection" in drawn


def experiment():
    cheapest = min(solve("fig1", max_hops=hops).cost for hops in (4, 6))
    command("reproduce hops --out results hydra.launcher.n_jobs=1")
    assert f"The cheapest design costs {cheapest:g}." in Path("results/report.md").read_text(
        "utf-8"
    )
    assert len(pd.read_csv("results/hops/cost.csv")) == 2


def kind():
    from pcycle_lab.model.kinds.sample import SAMPLE

    from pcycle_lab.model.kinds import DESIGN, TASK_KINDS

    def drawings():
        return len(Path("drawn.log").read_text().split())

    keys = "network=fig1 pairs=10,200 seed=0,1"
    rows = sweep(keys, "sample")
    assert list(rows.status) == ["sampled"] * 4 and "redundancy" not in rows and drawings() == 4
    assert rows.mean_hops.between(1, 3).all() and len(list(Path("out/samples").iterdir())) == 4
    assert "4 of 4 runs are already stored" in command(f"sample -m {keys} out=out")
    assert "the same: sampled" in command(f"rerun out {rows.run_id[0]}") and drawings() == 5

    figure, plotted = plot("")
    means = rows.groupby("pairs").mean_hops.mean()
    assert list(plotted.mean_hops) == list(means.round(10)) and "Mean distance (hops)" in figure

    assert "holds samples" in command("run network=fig1 out=out", code=2)
    cluster = "hydra/launcher=slurm hydra.launcher.timeout_min=5 out=big"
    assert "pairs=600000 does not fit" in command(f"sample -m pairs=600000 {cluster}", code=2)

    def digests():
        script = (
            "from pcycle_lab.harness.store.code_digest import *;"
            "print(*map(code_digest, TASK_KINDS.values()))"
        )
        return subprocess.check_output([sys.executable, "-c", script], text=True).split()

    for own, owner in ((SAMPLE.own_code[0], SAMPLE), (f"{DESIGN.own_code[0]}/job.py", DESIGN)):
        before = digests()
        with Path("pcycle_lab", own).open("a") as file:
            file.write("EDITED = True\n")
        changed = [a != b for a, b in zip(before, digests(), strict=True)]
        assert changed == [one is owner for one in TASK_KINDS.values()]


if __name__ == "__main__":
    assert Path(pcycle_lab.__file__).is_relative_to(Path.cwd())
    runpy.run_path("conf/write_choices.py", run_name="__main__")
    # The last edits the package, after which this process can make no run.
    for toy in sorted(sys.argv[1:], key=lambda toy: toy == "kind"):
        shutil.rmtree("out", ignore_errors=True)
        say.cache_clear()
        globals()[toy]()
