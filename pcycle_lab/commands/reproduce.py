"""``pcycle-lab reproduce``: named experiments, their figures and the report."""

from __future__ import annotations

import re
from argparse import Namespace
from pathlib import Path

from pcycle_lab.commands.shared import folder_and_recompute, say, say_failures
from pcycle_lab.errors import InputError
from pcycle_lab.harness.configs import Configs
from pcycle_lab.harness.experiments import LETTER, ORDER, load_experiment
from pcycle_lab.harness.launching import Launcher
from pcycle_lab.harness.overrides import parse_overrides
from pcycle_lab.harness.planning import Planner
from pcycle_lab.harness.provenance import machine_digest
from pcycle_lab.harness.sweep import run_sweep

_SECTION = re.compile(r"^<!-- experiment (\S+) -->$.*?^<!-- end \1 -->$", re.MULTILINE | re.DOTALL)


def main(arguments: Namespace) -> int:
    configs = Configs(arguments.config_dir)
    names = list(dict.fromkeys(word for word in arguments.words if "=" not in word)) or LETTER
    typed = [word for word in arguments.words if "=" in word]
    overrides = parse_overrides(typed, configs, sweep=True)
    if arguments.out is not None and "out" in overrides.axes:
        raise InputError("Give --out or out=, not both.")
    overrides.axes.setdefault("out", (arguments.out or "results",))
    out, recompute = folder_and_recompute(overrides.axes, configs)
    launcher, planner = Launcher(configs, overrides.launcher), Planner(configs, say)

    plans = []
    for name in names:
        experiment = load_experiment(
            name, configs, overrides.axes, quick=arguments.quick, alone=len(names) == 1
        )
        if experiment.kept:
            say(f"{name} keeps its own {', '.join(experiment.kept)} unless it is run alone.")
        try:
            # Times from two machines must not meet in one figure.
            runs = planner.plan(experiment.sweeps, out / name, {"machine": machine_digest()})
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        plans.append((experiment, runs))
    planner.require_meaning(overrides.axes)
    for experiment, _ in plans:
        for axes in experiment.sweeps:
            planner.require_known(axes)

    from pcycle_lab.report.document import render_experiment, write_report

    failed, sections = False, _sections_in(out / "report.md")
    for experiment, runs in plans:
        name, config = experiment.name, experiment.config
        say(f"{name}: {len(runs):,} run{'s' * (len(runs) > 1)}")
        records = run_sweep(runs, out / name, launcher, say, recompute=recompute, exclusive=True)
        failed |= say_failures(records)
        title = config.title + (" (quick run)" if arguments.quick else "")
        section = render_experiment(out / name, config.kind, title, config.published).strip()
        sections[name] = f"<!-- experiment {name} -->\n\n{section}\n\n<!-- end {name} -->"
        ranked = sorted(
            sections, key=lambda name: ORDER.index(name) if name in ORDER else len(ORDER)
        )
        report = write_report(out, [sections[name] for name in ranked])
    print(report)
    return int(failed)


def _sections_in(report: Path) -> dict[str, str]:
    """The sections of an earlier report, which stay unless their experiment runs again."""
    text = report.read_text("utf-8", errors="replace") if report.is_file() else ""
    found = {match[1]: match[0] for match in _SECTION.finditer(text)}
    return {name: part for name, part in found.items() if (report.parent / name).is_dir()}
