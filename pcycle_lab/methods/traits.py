"""What a method asks of the run around it, read from its optional attributes."""

from __future__ import annotations

from dataclasses import dataclass, fields

from pcycle_lab.problem import Method


@dataclass(frozen=True)
class Traits:
    """The defaults suit a heuristic that chooses among listed cycles."""

    uses: frozenset[str] = frozenset({"time_limit_s"})
    """Which of the settings ``solver``, ``gap`` and ``time_limit_s`` it reads."""
    listing: str = "always"
    """When cycles are listed for it: ``always``, ``if_possible`` or ``never``."""
    reroutes: bool = False
    runs_highs: bool = False
    """Whether it calls HiGHS whatever ``solver`` says."""


def traits_of(method: Method) -> Traits:
    stated = (field.name for field in fields(Traits) if hasattr(method, field.name))
    return Traits(**{name: getattr(method, name) for name in stated})
