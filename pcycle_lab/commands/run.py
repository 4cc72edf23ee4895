"""``pcycle-lab run``: one design, or a sweep."""

from __future__ import annotations

from argparse import Namespace

from pcycle_lab.commands.run_table import summary_table
from pcycle_lab.commands.shared import folder_and_recompute, say, say_failures
from pcycle_lab.harness.configs import Configs
from pcycle_lab.harness.launching import Launcher
from pcycle_lab.harness.overrides import parse_overrides
from pcycle_lab.harness.planning import Planner
from pcycle_lab.harness.store import Store
from pcycle_lab.harness.sweep import run_sweep


def main(arguments: Namespace) -> int:
    configs = Configs(arguments.config_dir)
    overrides = parse_overrides(arguments.words, configs, sweep=arguments.multirun)
    out, recompute = folder_and_recompute(overrides.axes, configs)
    launcher, planner = Launcher(configs, overrides.launcher), Planner(configs, say)
    runs = planner.plan([overrides.axes], out)
    planner.require_meaning(overrides.axes)
    records = run_sweep(runs, out, launcher, say, recompute=recompute)
    print(summary_table([record.row for record in records]), flush=True)
    failed = say_failures(records)
    say(f"Rows: {out / 'runs.csv'}")
    if arguments.multirun:
        return int(failed)
    if records[0].design_digest is None:
        return 2 if records[0].refused else 1
    if message := records[0].row.get("message"):
        say(message)
    say(f"Design: {Store(out).design_path(runs[0].run_id)}")
    return 0
