"""``pcycle-lab rerun``: making a stored run again, to see whether it comes out the same."""

import os
import shlex
import subprocess
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from pcycle_lab.commands.shared import say
from pcycle_lab.errors import InputError
from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import parse_overrides
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.harness.rerun.command import arguments_for, input_keys
from pcycle_lab.harness.rerun.comparison import circumstances, differences, require_same_run
from pcycle_lab.harness.running.sweep import compute_alone
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import Finished
from pcycle_lab.harness.store.stored_run import StoredRun, find_run
from pcycle_lab.harness.store.table import table_text
from pcycle_lab.model.kinds import has_result, kind_of


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.epilog = "Exit code 0: the same result. 1: another. 2: the run cannot be repeated."
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder with runs.csv")
    parser.add_argument("run_id", metavar="RUN_ID", help="the row's id, or its first characters")
    parser.add_argument("files", nargs="*", metavar="KEY=FILE", help="where an input file is now")
    parser.add_argument(
        "--config-dir", "-cd", type=Path, metavar="DIR", help="where your configs are now"
    )


def main(arguments: Namespace) -> int:
    """Print the run's command, then the verdict. The folder is only read."""
    stored = find_run(arguments.folder, arguments.run_id)
    finished = _repeat(stored, _files(stored, arguments.files), arguments.config_dir)
    if finished.row.get("interrupted"):
        raise KeyboardInterrupt
    changed = differences(stored, finished)
    if changed:
        print("The result differs:", *changed, sep="\n  ")
    else:
        has_cost = "cost" in finished.row and finished.saved
        cost = f" at cost {finished.row['cost']:.12g}" if has_cost else ""
        print(f"The result is the same: {finished.row['status']}{cost}.")
    if not has_result(finished.row):
        say(f"{finished.row['status']}: {finished.row.get('message')}")
    for note in circumstances(stored.row, finished.row):
        say(note)
    return 1 if changed else 0


def _files(stored: StoredRun, words: Sequence[str]) -> dict[str, Path]:
    keys, given = input_keys(stored.row), {}
    for word in words:
        key, _, place = word.partition("=")
        if key not in keys:
            only = f"It takes only {' and '.join(keys)}." if keys else "This run read no file."
            raise InputError(f"rerun changes no setting, so it cannot take {word!r}. {only}")
        given[key] = place
    return {key: stored.file(key, given.get(key)).absolute() for key in keys}


def _repeat(stored: StoredRun, files: dict[str, Path], config_dir: Path | None) -> Finished:
    """Compute the run. A user's own code runs where it first did, since it may open files there."""
    config_dir = config_dir or stored.config_dir()
    config_dir = config_dir and config_dir.absolute()
    here, start = Path.cwd(), stored.working_folder()
    with chdir(start), TemporaryDirectory() as out:
        configs = Configs(config_dir, kind=kind_of(stored.row))
        paths = {key: _as_seen_from(here, start, file) for key, file in files.items()}
        words = arguments_for(stored.row, paths, configs)
        axes = parse_overrides(words, configs, sweep=False).axes
        # In a folder that holds its row, a file with other line ends gives the run the same id.
        write_atomically(Store(Path(out)).table_path, table_text([stored.row]), durable=False)
        (run,) = Planner(configs, say).plan([axes], Path(out)).runs
        require_same_run(stored.row, run)
        if config_dir:
            words += ["--config-dir", _as_seen_from(here, start, config_dir)]
        if start != here:
            print(_for_the_shell(["cd", str(start)]))
        print(_for_the_shell(["pcycle-lab", run.command, *words]), flush=True)
        return compute_alone(run)


def _as_seen_from(here: Path, start: Path, path: Path) -> str:
    """A path that is right in both folders, and short if it can be."""
    if here == start and path.is_relative_to(here) and "~" not in str(path):
        return str(path.relative_to(here))
    return str(path)


def _for_the_shell(words: list[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
