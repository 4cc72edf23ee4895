"""What the schemes that protect with paths offer. Their code is loaded only when one is used."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module

from pcycle_lab.schemes.scheme import Instance, Question


@dataclass
class PathScheme:
    """A scheme whose methods receive a ``BackupProblem``. ``Scheme`` explains the attributes.

    ``module`` lies below ``pcycle_lab.schemes``, and has a function ``pose(instance)``.
    """

    name: str
    module: str
    heuristic: str = "greedy"
    failure_sets: tuple[str, ...] = ("spans", "nodes", "groups")
    needs_lightpaths: bool = True
    has_cycles: bool = False
    has_program: bool = False
    conversions: tuple[str, ...] = ("full",)
    capacities: tuple[str, ...] = ("report",)

    def pose(self, instance: Instance) -> Question:
        """The demands of ``instance`` that need a backup."""
        question: Question = import_module(f"pcycle_lab.schemes.{self.module}").pose(instance)
        return question
