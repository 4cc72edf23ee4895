"""The schemas that Hydra checks configs against. The settings are declared in ``model``."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from omegaconf import MISSING

from pcycle_lab.model.options import CommandOptions, Options
from pcycle_lab.model.settings.groups import CHOICES

GROUPS = tuple(CHOICES)


@dataclass
class RunConfig(CommandOptions, Options):
    """The whole config of a run. Each group holds the keys of the file that was chosen for it."""

    network: Any = MISSING
    traffic: Any = MISSING
    routing: Any = field(default_factory=dict)
    failures: Any = field(default_factory=dict)
    cycles: Any = field(default_factory=dict)
    method: Any = MISSING


SCHEMAS: dict[str, type] = {
    "run": RunConfig,
    **{name: schema for choices in CHOICES.values() for name, schema in choices.items()},
}
"""Each schema under the name by which a config file extends it."""
