"""What a simulation found."""

from dataclasses import dataclass, field

from pcycle_lab.model.state import State


@dataclass(frozen=True)
class Simulation:
    """Each attribute but ``state`` is the column of that name in ``runs.csv``.

    Shares are fractions. If ``rough`` is true, the interval may well be too narrow, and ``message``
    says why. ``state`` is what the network held after the last request, and it survives every cut.
    """

    status: str
    blocking: float
    blocking_low: float | None
    blocking_high: float | None
    blocked: int
    counted: int
    rough: bool
    message: str
    bandwidth_blocking: float
    bandwidth_blocking_low: float | None
    bandwidth_blocking_high: float | None
    offered_erlang: float
    utilisation: float
    spare_share: float
    pairs_without_route: int
    routing_s: float
    simulate_s: float
    state: State = field(repr=False)
