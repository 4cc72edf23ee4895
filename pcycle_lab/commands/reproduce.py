"""``pcycle-lab reproduce``: named experiments, their figures and the report."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pcycle_lab.commands.config_text import experiments_text
from pcycle_lab.commands.hydra_flags import add_hydra_flags, configs_and_words
from pcycle_lab.commands.shared import say, say_left_out, say_unprotected
from pcycle_lab.errors import InputError, counted
from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.experiments import (
    CLOCK_KEYS,
    FURTHER,
    LETTER,
    PROOF_LIMIT_KEY,
    Experiment,
    load_experiment,
    named_experiments,
    overrides_for,
    task_kind_of,
)
from pcycle_lab.harness.config.overrides import Axes, Overrides, parse_overrides
from pcycle_lab.harness.outcomes import say_failures, say_notes
from pcycle_lab.harness.planning.idle_keys import idle_keys
from pcycle_lab.harness.planning.planner import Plan, Planner
from pcycle_lab.harness.running.launching import Launcher
from pcycle_lab.harness.running.progress import reading_progress
from pcycle_lab.harness.running.sweep import run_sweep
from pcycle_lab.harness.store.provenance import machine_digest
from pcycle_lab.harness.sweeping import folder_and_recompute

_FAULTS_SHOWN = 5


@dataclass(frozen=True)
class _OfOneKind:
    """The experiments of one command, with its configs and the typed keys that concern it."""

    configs: Configs
    overrides: Axes
    experiments: list[Experiment]


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.epilog = (
        f"experiments: {' '.join(LETTER)} (the default) {' '.join(FURTHER)}. Beside the keys of "
        f"`run` or `simulate`, {PROOF_LIMIT_KEY} (600) limits each proof behind the letter's "
        "redundancies."
    )
    parser.add_argument("words", nargs="*", metavar="NAME | KEY=VALUE")
    parser.add_argument("--quick", action="store_true", help="fewer seeds and points")
    parser.add_argument("--out", metavar="DIR", help="the output folder (results)")
    add_hydra_flags(parser)


def main(arguments: Namespace) -> int:
    """Run and draw each experiment. Exit with 1 if a run is an error or a proof does not stand."""
    configs, words = configs_and_words(arguments)
    names, overrides = _names_and_overrides(words, arguments.out, configs)
    out, recompute = folder_and_recompute([overrides.axes], configs)
    groups = _load(names, configs, overrides.axes, quick=arguments.quick)
    experiments = [experiment for group in groups for experiment in group.experiments]
    launcher_words = [*configs.preset(overrides.axes), *overrides.launcher]
    launchers = [Launcher(group.configs, launcher_words) for group in groups]
    if arguments.cfg:
        for group in groups:
            typed = {key: one for key, one in group.overrides.items() if key != PROOF_LIMIT_KEY}
            Planner(group.configs, say).require_known(typed)
        print(experiments_text(experiments), end="")
        return 0
    planned = [
        (experiment, plan, launcher, _title(experiment, group.overrides, arguments.quick))
        for group, launcher in zip(groups, launchers, strict=True)
        for experiment, plan in zip(group.experiments, _plan(group, out), strict=True)
    ]

    failed = False
    for experiment, plan, launcher, title in planned:
        runs = plan.runs
        say(f"{experiment.name}: {counted(len(runs), 'run')}")
        folder = out / experiment.name
        records = run_sweep(runs, folder, launcher, say, recompute=recompute, exclusive=True)
        has_errors = say_failures(records, partial(print, file=sys.stderr))
        say_notes(records, say)
        say_unprotected(records)
        say_left_out(plan, f"{experiment.name}: ")
        faults = _report(experiment, out, title)
        _say_faults(experiment.name, faults)
        failed = failed or has_errors or bool(faults)
    print(out / "report.md")
    return int(failed)


def _names_and_overrides(
    words: Sequence[str], out: str | None, configs: Configs
) -> tuple[Sequence[str], Overrides]:
    """The experiments that were asked for, and the typed keys, with ``--out`` among them."""
    typed = [word for word in words if "=" in word or word.startswith("~")]
    names = list(dict.fromkeys(word for word in words if word not in typed))
    overrides = parse_overrides(typed, configs, sweep=True)
    if named := named_experiments(overrides.axes, configs):
        names += [name for name in named if name not in names]
        del overrides.axes[PRESET]
    if len(overrides.axes.get(PRESET, ())) > 1:
        raise InputError("reproduce takes one preset. Use one command for each +experiment.")
    if out is not None and "out" in overrides.axes:
        raise InputError("Give --out or out=, not both.")
    overrides.axes.setdefault("out", (out or "results",))
    return names or LETTER, overrides


def _load(names: Sequence[str], given: Configs, typed: Axes, *, quick: bool) -> list[_OfOneKind]:
    """The experiments, by the command whose runs they make."""
    kinds = {name: task_kind_of(name, given) for name in names}
    primary = None if given.primary == given.kind.config else given.primary
    groups = []
    for kind in dict.fromkeys(kinds.values()):
        configs = given if kind is given.kind else Configs(given.folder, primary, kind)
        overrides = overrides_for(kind, typed, kinds.values())
        experiments = [
            load_experiment(name, configs, overrides, quick=quick, alone=len(names) == 1)
            for name in names
            if kinds[name] is kind
        ]
        groups.append(_OfOneKind(configs, overrides, experiments))
    return groups


def _plan(group: _OfOneKind, out: Path) -> list[Plan]:
    """The runs of each experiment. A mistake in any of them is refused before the first runs."""
    experiments, overrides = group.experiments, group.overrides
    # Times from two machines must not meet in one figure.
    depends = {"machine": machine_digest()}
    for experiment in experiments:
        _say_what_is_not_taken(experiment, overrides)
    with reading_progress(say) as say_between:
        planner, plans = Planner(group.configs, say_between), []
        for experiment in experiments:
            try:
                plans.append(planner.plan(experiment.sweeps, out / experiment.name, depends))
            except InputError as error:
                raise InputError(f"{experiment.name}: {error}") from None
    proving = any(experiment.proved for experiment in experiments)
    if PROOF_LIMIT_KEY in overrides and not proving:
        raise InputError(
            f"{PROOF_LIMIT_KEY} has no meaning here, as none of these experiments takes its "
            "redundancies from proofs. Use time_limit_s."
        )
    explained = (PROOF_LIMIT_KEY, *CLOCK_KEYS) if proving else ()
    planner.require_meaning({key: overrides[key] for key in overrides if key not in explained})
    for experiment, plan in zip(experiments, plans, strict=True):
        for axes in experiment.sweeps:
            planner.require_known(axes)
        say_left_out(plan, f"{experiment.name}: ")
        if overrides.keys() <= {"out", "recompute"}:  # Overrides may well leave a key idle.
            for key, reason in idle_keys(experiment, plan.meaningful).items():
                say(f"{experiment.name} ignores `{key}`: {reason}.")
    return plans


def _say_what_is_not_taken(experiment: Experiment, overrides: Axes) -> None:
    name = experiment.name
    if experiment.kept:
        say(f"{name} keeps its own {', '.join(experiment.kept)} unless it is run alone.")
    if experiment.config.proved and not experiment.proved:
        say(f"{name}: without conversion there are no proofs, so redundancies may be timed out.")
    if experiment.proved and (typed := [key for key in CLOCK_KEYS if key in overrides]):
        say(
            f"{name}: {', '.join(typed)} will not change the redundancy of ILP, ER, TS or AE. "
            f"The limit of their proofs is {PROOF_LIMIT_KEY}."
        )


def _title(experiment: Experiment, overrides: Axes, quick: bool) -> str:
    """The experiment's title, which says so if its runs are not the ones that its file names."""
    not_settings = ("out", "recompute", *experiment.kept)
    remarks = ["quick run"] if quick else []
    if changed := [key for key in overrides if key not in not_settings]:
        remarks.append(f"{', '.join(changed)} overridden")
    return experiment.config.title + (f" ({'; '.join(remarks)})" if remarks else "")


def _report(experiment: Experiment, out: Path, title: str) -> Sequence[str]:
    """Write the experiment's pages and the front page, and return the faults of its proofs."""
    # Importing matplotlib is slow, and a mistyped key should be refused at once.
    from pcycle_lab.report.document.front_page import write_front_page
    from pcycle_lab.report.studies.kinds import render_experiment

    config = experiment.config
    summary = render_experiment(
        out / experiment.name, config.kind, title, config.published, proved=experiment.proved
    )
    write_front_page(out, order=(*LETTER, *FURTHER))
    return summary.faults


def _say_faults(name: str, faults: Sequence[str]) -> None:
    for fault in faults[:_FAULTS_SHOWN]:
        say(f"{name}: {fault}")
    if faults:
        say(
            f"{name}: the redundancies are not all proved (faults: {len(faults):,}). If the time "
            f"limit ended a proof, raise {PROOF_LIMIT_KEY} and run again."
        )
