"""From the axes of a sweep to its records, in one call."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.files.folder import input_path
from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.experiments import load_experiment, named_experiments
from pcycle_lab.harness.config.overrides import Axes
from pcycle_lab.harness.config.presets import with_presets
from pcycle_lab.harness.planning.expansion import expand
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.harness.running.launching import Launcher
from pcycle_lab.harness.running.progress import reading_progress
from pcycle_lab.harness.running.sweep import run_sweep
from pcycle_lab.harness.store.records import Record, Store


@dataclass(frozen=True)
class Swept:
    """The records of all runs that were asked for, and what was said of those left out."""

    records: list[Record]
    store: Store
    left_out: str
    is_single: bool


def sweep(
    axes: Axes,
    configs: Configs,
    say: Callable[[str], None],
    *,
    multirun: bool = True,
    launcher_words: Sequence[str] = (),
    isolated: bool = False,
    asked_at: float | None = None,
) -> Swept:
    """Plan the runs of ``axes``, which are of the configs' kind, and make those that are missing.

    Any mistake is refused before the first run. Ctrl-C keeps the result of a single run. With
    ``isolated``, not even a single run is made in this process. ``asked_at`` is as for
    ``run_sweep``.
    """
    sweeps, multirun = sweeps_of(axes, configs, say, multirun=multirun)
    out, recompute = folder_and_recompute(sweeps, configs)
    launcher = Launcher(configs, [*configs.preset(sweeps[0]), *launcher_words], isolated=isolated)
    with reading_progress(say) as say_between:
        planner = Planner(configs, say_between)
        plan = planner.plan(sweeps, out)
    # An experiment has by now taken its own keys, such as the limit of its proofs, out of these.
    planner.require_meaning({k: v for k, v in axes.items() if any(k in part for part in sweeps)})
    for part in sweeps:
        planner.require_known(part)
    if left_out := plan.left_out_text if plan.left_out else "":
        say(left_out)
    single = not multirun
    records = run_sweep(
        plan.runs,
        out,
        launcher,
        say,
        recompute=recompute,
        keep_interrupted=single,
        asked_at=asked_at,
    )
    return Swept(records, Store(out, configs.kind), left_out, single)


def sweeps_of(
    axes: Axes, configs: Configs, say: Callable[[str], None], *, multirun: bool
) -> tuple[list[Axes], bool]:
    """The sweeps that ``axes`` stand for, and whether they are to be run as a sweep."""
    names = named_experiments(axes, configs)
    if not names:
        return with_presets(axes, configs, say, sweep=multirun)
    typed = {key: values for key, values in axes.items() if key != PRESET}
    loaded = [load_experiment(name, configs, typed, quick=False, alone=True) for name in names]
    say(f"This makes the runs alone. `pcycle-lab reproduce {' '.join(names)}` draws them too.")
    return [part for experiment in loaded for part in experiment.sweeps], True


def folder_and_recompute(sweeps: Sequence[Axes], configs: Configs) -> tuple[Path, bool]:
    """The values of ``out`` and ``recompute``, which belong to a command as a whole."""
    own = [
        {key: axes[key] for key in ("out", "recompute", PRESET) if key in axes} for axes in sweeps
    ]
    points = [point for axes in own for point in expand(axes, configs)]
    for key in ("out", "recompute"):
        if len({point.values[key] for point in points}) > 1:
            raise InputError(f"{key} cannot be swept. Give it one value on the command line.")
    return input_path(points[0].values["out"]), points[0].values["recompute"]
