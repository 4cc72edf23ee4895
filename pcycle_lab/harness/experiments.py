"""The named experiments of ``experiments/``, with a user's overrides applied."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from omegaconf import OmegaConf

from pcycle_lab.errors import InputError
from pcycle_lab.harness.configs import Configs
from pcycle_lab.harness.overrides import Axes, parse_overrides
from pcycle_lab.harness.schema import ExperimentConfig

LETTER = ("table1", "fig2", "table2")
ORDER = (*LETTER, "density", "scaling", "variants")


@dataclass(frozen=True)
class Experiment:
    """``kept`` names the user's keys that it did not take."""

    name: str
    config: ExperimentConfig
    sweeps: list[Axes]
    kept: list[str]


def load_experiment(
    name: str, configs: Configs, overrides: Axes, *, quick: bool, alone: bool
) -> Experiment:
    configs.require_choice("experiments", name)
    config = OmegaConf.to_object(configs.compose([], f"experiments/{name}").experiments)
    if not isinstance(config, ExperimentConfig):
        raise InputError(f"experiments/{name}.yaml needs `defaults: [/schema/experiment@_here_]`.")
    kept = [key for key in overrides if key.partition(".")[0] in config.keeps and not alone]
    taken = {key: values for key, values in overrides.items() if key not in kept}
    sweeps = [
        _axes(config.sweep | case | (config.quick if quick else {}), configs) | taken
        for case in config.cases or [{}]
    ]
    return Experiment(name, config, sweeps, kept)


def _axes(settings: Mapping[str, Any], configs: Configs) -> Axes:
    def text(value: Any) -> str:
        if isinstance(value, list):
            return ",".join(map(text, value))
        return "null" if value is None else str(value)

    arguments = [f"{key}={text(value)}" for key, value in settings.items()]
    return parse_overrides(arguments, configs, sweep=True).axes
