"""``pcycle-lab run``: one design, or a sweep."""

from __future__ import annotations

import json
import textwrap
from argparse import ArgumentParser, Namespace

from pcycle_lab.commands.config_text import sweep_text
from pcycle_lab.commands.hydra_flags import add_hydra_flags, configs_and_words
from pcycle_lab.commands.run_table import summary_table
from pcycle_lab.commands.shared import (
    folder_and_recompute,
    say,
    say_failures,
    say_left_out,
    say_unprotected,
)
from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.experiments import load_experiment, named_experiments
from pcycle_lab.harness.config.overrides import Axes, parse_overrides
from pcycle_lab.harness.config.presets import with_presets
from pcycle_lab.harness.planning.planner import Planner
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
    add_hydra_flags(parser)


def main(arguments: Namespace) -> int:
    """Make the runs that the folder lacks, and print a table of all that were asked for."""
    configs, words = configs_and_words(arguments)
    overrides = parse_overrides(words, configs, sweep=arguments.multirun)
    sweeps, is_sweep = _sweeps(overrides.axes, configs, sweep=arguments.multirun)
    if arguments.cfg:
        print(sweep_text(sweeps, overrides.axes, configs), end="")
        return 0
    out, recompute = folder_and_recompute(sweeps, configs)
    launcher = Launcher(configs, [*configs.preset(sweeps[0]), *overrides.launcher])
    planner = Planner(configs, say)
    plan = planner.plan(sweeps, out)
    # An experiment has by now taken its own keys, such as the limit of its proofs, out of these.
    planner.require_meaning(
        {k: v for k, v in overrides.axes.items() if any(k in s for s in sweeps)}
    )
    for axes in sweeps:
        planner.require_known(axes)
    say_left_out(plan)
    single = not is_sweep
    records = run_sweep(plan.runs, out, launcher, say, recompute=recompute, keep_interrupted=single)
    print(summary_table([record.row for record in records]), flush=True)
    if plan.left_out:
        print(plan.left_out_text, flush=True)
    failed = say_failures(records)
    if not single:
        say_unprotected(records)
    say(f"Rows: {out / 'runs.csv'}")
    return _end_single_run(records[0], Store(out)) if single else int(failed)


def _sweeps(axes: Axes, configs: Configs, *, sweep: bool) -> tuple[list[Axes], bool]:
    """The sweeps that ``axes`` stand for, and whether they are to be run as a sweep."""
    names = named_experiments(axes, configs)
    if not names:
        return with_presets(axes, configs, say, sweep=sweep)
    say(f"This makes the runs alone. `pcycle-lab reproduce {' '.join(names)}` draws them too.")
    typed = {key: values for key, values in axes.items() if key != PRESET}
    loaded = [load_experiment(name, configs, typed, quick=False, alone=True) for name in names]
    return [part for experiment in loaded for part in experiment.sweeps], True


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
