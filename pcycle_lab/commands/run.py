"""``pcycle-lab run``: one design, or a sweep."""

from __future__ import annotations

import json
import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import yaml

from pcycle_lab.commands.run_table import summary_table
from pcycle_lab.commands.shared import folder_and_recompute, say, say_failures, say_unprotected
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import Axes, parse_overrides
from pcycle_lab.harness.config.schema import GROUPS
from pcycle_lab.harness.planning.expansion import Point, expand, refuse_key
from pcycle_lab.harness.planning.planner import Planner, with_heuristics
from pcycle_lab.harness.running.launching import Launcher
from pcycle_lab.harness.running.sweep import run_sweep
from pcycle_lab.harness.store.records import Record, Store
from pcycle_lab.model.settings.catalogue import SETTINGS
from pcycle_lab.model.settings.declaration import REQUIRED, Setting

_HELP_WIDTH = 100
_KEY_WIDTH = 32
_AFTER_THE_SETTINGS = """
where a sweep runs:
  hydra.launcher.n_jobs=-1      The workers on this machine; -1 is one for each core.
  hydra/launcher=slurm          Submit the runs as a Slurm job array.

`pcycle-lab list` names the networks, traffic patterns, methods and other choices.

example:
  pcycle-lab run -m method=er,colgen max_hops=5,6,7 'seed=range(10)' out=hops"""


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    settings = map(_help_lines, SETTINGS.values())
    parser.epilog = "\n".join(["settings, with their defaults:", *settings, _AFTER_THE_SETTINGS])
    parser.add_argument("words", nargs="*", metavar="KEY=VALUE")
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep KEY=A,B")
    parser.add_argument("--config-dir", type=Path, metavar="DIR", help="your own configs")
    parser.add_argument("-c", "--cfg", choices=["job"], help="print the config, and run nothing")
    parser.add_argument("--resolve", action="store_true", help="as in Hydra; --cfg always resolves")


def main(arguments: Namespace) -> int:
    """Make the runs that the folder lacks, and print a table of all that were asked for."""
    configs = Configs(arguments.config_dir)
    overrides = parse_overrides(arguments.words, configs, sweep=arguments.multirun)
    if arguments.cfg:
        print("---\n".join(_config_texts(overrides.axes, configs)), end="")
        return 0
    out, recompute = folder_and_recompute(overrides.axes, configs)
    launcher, planner = Launcher(configs, overrides.launcher), Planner(configs, say)
    runs = planner.plan([overrides.axes], out)
    planner.require_meaning(overrides.axes)
    single = not arguments.multirun
    records = run_sweep(runs, out, launcher, say, recompute=recompute, keep_interrupted=single)
    print(summary_table([record.row for record in records]), flush=True)
    failed = say_failures(records)
    if not single:
        say_unprotected(records)
    say(f"Rows: {out / 'runs.csv'}")
    return _end_single_run(records[0], Store(out)) if single else int(failed)


def _end_single_run(record: Record, store: Store) -> int:
    """Say where the design is, and return the exit code."""
    if record.design_digest is None:
        return 2 if record.refused else 1
    if message := record.row.get("message"):
        say(message)
    say(f"Design: {store.design_path(record.row['run_id'])}")
    if record.row.get("interrupted"):
        say("Interrupted: this is the best design so far. The same command makes the run again.")
        return 130
    return 0


def _config_texts(axes: Axes, configs: Configs) -> list[str]:
    """Each distinct config of the sweep as YAML. No input file is read."""
    points = [point for part in with_heuristics(axes, configs) for point in expand(part, configs)]
    for key in axes:
        if not any(key in point.values for point in points):
            raise refuse_key(key, configs)
    return list(dict.fromkeys(map(_as_yaml, points)))


def _as_yaml(point: Point) -> str:
    """As Hydra prints a config, after a comment that names the choice in each group."""
    tree: dict[str, Any] = {group: {} for group in GROUPS}
    for key in [key for key in point.values if key not in GROUPS]:
        *parents, name = key.split(".")
        branch = tree
        for parent in parents:
            branch = branch.setdefault(parent, {})
        branch[name] = point.values[key]
    choices = " ".join(f"{group}={point.values[group]}" for group in GROUPS)
    return f"# {choices}\n{yaml.safe_dump(tree, allow_unicode=True, sort_keys=False)}"


def _help_lines(setting: Setting) -> str:
    default = setting.default
    if default is None or isinstance(default, bool):
        default = json.dumps(default)
    shown = "…" if default == REQUIRED else str(default).removesuffix(".0")
    start = f"  {setting.key}={shown} ".ljust(_KEY_WIDTH)
    text = setting.help.replace("`", "")
    return textwrap.fill(
        text, _HELP_WIDTH, initial_indent=start, subsequent_indent=" " * _KEY_WIDTH
    )
