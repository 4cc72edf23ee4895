"""``pcycle-lab run``: one design, or a sweep. A command of another kind passes that kind."""

import json
import textwrap
from argparse import ArgumentParser, Namespace

from pcycle_lab.commands.config_text import sweep_text
from pcycle_lab.commands.hydra_flags import add_hydra_flags, configs_and_words
from pcycle_lab.commands.run_table import summary_table
from pcycle_lab.commands.shared import say, say_unprotected
from pcycle_lab.harness.config.overrides import parse_overrides
from pcycle_lab.harness.outcomes import say_failures, say_notes
from pcycle_lab.harness.store.records import Record, Store
from pcycle_lab.harness.sweeping import sweep, sweeps_of
from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.model.kinds.kind import TaskKind
from pcycle_lab.model.setting import REQUIRED, Setting

_HELP_WIDTH = 100
_KEY_WIDTH = 32
_AFTER_THE_SETTINGS = """
where a sweep runs:
  hydra.launcher.n_jobs=-1      The workers on this machine; -1 is one for each core.
  hydra/launcher=slurm          Submit the runs as a Slurm job array.

`pcycle-lab list` names the networks, traffic patterns, methods and other choices.

example:"""
_EXAMPLE = "-m method=er,colgen max_hops=5,6,7 'seed=range(10)' out=hops"


def add_arguments(parser: ArgumentParser, kind: TaskKind = DESIGN, example: str = _EXAMPLE) -> None:
    """Declare the command's arguments."""
    settings = map(_help_lines, kind.settings.values())
    ending = _AFTER_THE_SETTINGS, f"  pcycle-lab {kind.command} {example}"
    parser.epilog = "\n".join(["settings, with their defaults:", *settings, *ending])
    parser.add_argument("words", nargs="*", metavar="KEY=VALUE")
    add_hydra_flags(parser)


def main(arguments: Namespace, kind: TaskKind = DESIGN) -> int:
    """Make the runs that the folder lacks, and print a table of all that were asked for."""
    configs, words = configs_and_words(arguments, kind)
    multirun = arguments.multirun
    overrides = parse_overrides(words, configs, sweep=multirun)
    if arguments.cfg:
        sweeps, _ = sweeps_of(overrides.axes, configs, say, multirun=multirun)
        print(sweep_text(sweeps, overrides.axes, configs), end="")
        return 0
    swept = sweep(
        overrides.axes,
        configs,
        say,
        multirun=multirun,
        launcher_words=overrides.launcher,
        asked_at=arguments.started_at,
    )
    print(summary_table([record.row for record in swept.records]), flush=True)
    if swept.left_out:
        print(swept.left_out, flush=True)
    failed = say_failures(swept.records, say)
    if not swept.is_single:
        say_unprotected(swept.records)
        say_notes(swept.records, say)
    say(f"Rows: {swept.store.table_path}")
    code = _end_single_run(swept.records[0], swept.store, kind) if swept.is_single else int(failed)
    return 2 if any(record.refused and record.incomplete for record in swept.records) else code


def _end_single_run(record: Record, store: Store, kind: TaskKind) -> int:
    """Say where the saved file is, and return the exit code."""
    if record.row["status"] not in kind.good_statuses:
        return 2 if record.refused else 1
    if message := record.row.get("message"):
        say(message)
    if record.design_digest:
        say(f"{kind.product.capitalize()}: {store.saved_path(record.row['run_id'])}")
    if record.row.get("interrupted"):
        say(
            f"Interrupted: this is the best {kind.product} so far. The same command makes the run "
            "again."
        )
        return 130
    return 0


def _help_lines(setting: Setting) -> str:
    default = setting.default
    if default is None or isinstance(default, bool | tuple):
        default = json.dumps(default, separators=(",", ":"))
    shown = "…" if default == REQUIRED else str(default).removesuffix(".0")
    start = f"  {setting.key}={shown} ".ljust(_KEY_WIDTH)
    text = setting.explained.replace("`", "")
    return textwrap.fill(
        text, _HELP_WIDTH, initial_indent=start, subsequent_indent=" " * _KEY_WIDTH
    )
