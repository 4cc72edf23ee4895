"""What ``--cfg job`` prints. No input file is read for it."""

from collections.abc import Sequence
from typing import Any

import yaml

from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.experiments import Experiment
from pcycle_lab.harness.config.overrides import Axes
from pcycle_lab.harness.planning.expansion import Point, nested, refuse_key
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.model.kinds import DESIGN


def sweep_text(sweeps: Sequence[Axes], typed: Axes, configs: Configs) -> str:
    """Each distinct config of the sweeps as YAML. A ``typed`` key that none has is refused."""
    planner, groups = Planner(configs, print), configs.kind.group_names
    points = [point for axes in sweeps for point in planner.points(axes)]
    for key in typed:
        if key != PRESET and not any(key in point.values for point in points):
            raise refuse_key(key, configs)
    return "---\n".join(dict.fromkeys(_as_yaml(point, groups) for point in points))


def experiments_text(experiments: Sequence[Experiment]) -> str:
    """Each experiment as YAML, with its sweeps as they will be run."""
    texts = []
    for experiment in experiments:
        config = experiment.config
        sweeps = {repr(axes): _unpacked(axes) for axes in experiment.sweeps}
        tree: dict[str, Any] = {
            "title": config.title,
            **({} if experiment.task_kind is DESIGN else {"command": config.command}),
            "kind": config.kind,
            "sweeps": list(sweeps.values()),
        }
        tree |= {"published": config.published} if config.published else {}
        text = yaml.safe_dump(tree, allow_unicode=True, sort_keys=False, default_flow_style=None)
        texts.append(f"# {experiment.name}\n{text}")
    return "---\n".join(texts)


def _unpacked(axes: Axes) -> dict[str, Any]:
    return {key: list(values) if len(values) > 1 else values[0] for key, values in axes.items()}


def _as_yaml(point: Point, groups: Sequence[str]) -> str:
    """As Hydra prints a config, after a comment that names the choice in each group."""
    keys = {key: value for key, value in point.values.items() if key not in groups}
    tree: dict[str, Any] = {group: {} for group in groups} | nested(keys)
    choices = " ".join(f"{group}={point.values[group]}" for group in groups)
    return f"# {choices}\n{yaml.safe_dump(tree, allow_unicode=True, sort_keys=False)}"
