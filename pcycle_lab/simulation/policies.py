"""Which route and block a request takes. The loop knows each policy by its ``rule``."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

from pcycle_lab.errors import require_choice
from pcycle_lab.model.options import require_whole
from pcycle_lab.model.parts.simulation import PolicyKeys

FIRST_FIT, LOWEST_FIT, RANDOM_FIT, ASK = range(4)
MAX_PATHS = 100


@dataclass(frozen=True)
class Policy(PolicyKeys):
    """What all policies have: the routes that they are offered."""

    rule: ClassVar[int]

    def __post_init__(self) -> None:
        require_whole("policy.paths", self.paths, most=MAX_PATHS)
        require_choice("policy.order", self.order, "km", "hops")


class FirstFit(Policy):
    """The first route that fits, and its lowest free block."""

    rule = FIRST_FIT


class LowestFit(Policy):
    """The lowest free block of any route. Ties go to the earlier route."""

    rule = LOWEST_FIT


class RandomFit(Policy):
    """The first route that fits, and any of its free blocks."""

    rule = RANDOM_FIT


@dataclass(frozen=True)
class OwnPolicy(Policy):
    """The user's ``function(request, options, rng) -> (option, first) | None``."""

    rule = ASK
    function: Callable[..., Any] = field(kw_only=True)
