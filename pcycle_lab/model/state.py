"""What a simulated network holds at one moment."""

from dataclasses import dataclass
from typing import NamedTuple

from pcycle_lab.model.network import Span
from pcycle_lab.model.parts.simulation import MODULATIONS


class Modulation(NamedTuple):
    """How far it reaches, where None is any length, and the Gb/s that one slot carries."""

    reach_km: float | None
    gbps: float


USUAL_MODULATIONS = tuple(Modulation(*row) for row in MODULATIONS)


@dataclass(frozen=True)
class Block:
    """``width`` units from ``first`` on each arc of a path. With conversion ``first`` is None."""

    route: tuple[str, ...]
    first: int | None
    width: int


@dataclass(frozen=True)
class Connection(Block):
    """An admitted request. A wavelength has no ``gbps``."""

    gbps: float | None = None
    backup: Block | None = None


@dataclass(frozen=True)
class StateCycle:
    """A directed p-cycle on ``width`` units from ``first``, or with conversion its copies."""

    nodes: tuple[str, ...]
    first: int | None
    width: int


@dataclass(frozen=True)
class State:
    """A network with its lightpaths and their protection. It is complete in itself."""

    scheme: str
    mode: str
    units: int
    guard: int
    spans: tuple[Span, ...]
    lightpaths: tuple[Connection, ...]
    cycles: tuple[StateCycle, ...]
    modulations: tuple[Modulation, ...]
