"""How checks on means become a verdict. The rules of each claim are in ``claims``."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pcycle_lab.report.analysis.stats import Estimate

HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "cannot be tested"
REPRODUCED = {
    HOLDS: "is reproduced",
    IN_PART: "is reproduced in part",
    FAILS: "is not reproduced",
    UNTESTED: "cannot be tested",
}
"""The same of a whole figure or table."""

IN_DIRECTION, ON_STAND_INS = "in direction", "on stand-ins"
FEWEST_SEEDS = 3

_NOISE = 1e-9


@dataclass(frozen=True)
class Band:
    """The values that meet a check. Its ends count, except an end at 0: a tie is no lead."""

    low: float = -math.inf
    high: float = math.inf

    def __contains__(self, value: float) -> bool:
        if 0 in (self.low, self.high) and abs(value) <= _NOISE:
            return False
        return self.low - _NOISE <= value <= self.high + _NOISE

    def __str__(self) -> str:
        return f"{self.low:.3g} to {self.high:.3g}"


@dataclass(frozen=True)
class Check:
    """One comparison, ``name``, in one ``case``. It is met if what was ``found`` is in ``band``.

    Attributes:
        topic: The field of its claim's ``finding`` that it counts towards.
        obstacle, objection: Why it cannot be made, and why it is missed whatever its mean.
        is_ratio: Whether it compares solve times, and not redundancies.
        full_ilp: Whether one side is a preselection that kept every candidate.
        slack: How much lower and higher the mean could be once unproved ILPs are solved.
    """

    case: str
    name: str
    topic: str
    band: Band
    found: Estimate | None = None
    obstacle: str = ""
    objection: str = ""
    is_ratio: bool = False
    full_ilp: bool = False
    slack: tuple[float, float] = (0, 0)

    @property
    def why_not_made(self) -> str:
        """Empty for a check that was made."""
        if self.obstacle or self.found is None:
            return self.obstacle
        if self.full_ilp:
            return (
                "preselection keeps every candidate on at least one seed, and is then the full ILP"
            )
        if self.found.used < FEWEST_SEEDS:
            return f"fewer than {FEWEST_SEEDS} seeds can be compared"
        return ""

    @property
    def met(self) -> bool | None:
        """None where the check cannot be made."""
        if self.found is None or self.why_not_made:
            return None
        return self.found.value in self.band and not self.objection

    @property
    def close(self) -> bool:
        """Whether some value in the interval, widened by the slack, gives the other outcome."""
        if self.found is None or self.met is None or self.objection:
            return False
        low, high = self.found.low - self.slack[0], self.found.high + self.slack[1]
        if self.met:
            return low not in self.band or high not in self.band
        return max(low, self.band.low) < min(high, self.band.high) - _NOISE


@dataclass(frozen=True)
class Claim:
    """What the letter states, the ``rule`` that tests it, and the checks that the rule gave.

    Attributes:
        finding: Our figures in words, with a ``{field}`` for each topic of the checks.
        readings: The checks under each reading of "500 cycles", the main one first. A claim that is
            not about preselection has them under "".
        qualifier: What limits the meaning of any verdict, such as ``IN_DIRECTION``.
    """

    number: int
    statement: str
    rule: str
    finding: str
    readings: Mapping[str, Sequence[Check]]
    qualifier: str = ""

    @property
    def main_checks(self) -> Sequence[Check]:
        """The checks under the main reading."""
        return next(iter(self.readings.values()))

    def verdict_text(self, checks: Sequence[Check]) -> str:
        """The verdict on some of its checks, in words that say what was tested."""
        word = verdict(checks)
        if word == UNTESTED or not self.qualifier:
            return word
        if word != IN_PART:
            return f"{word} {self.qualifier}"
        if self.qualifier == IN_DIRECTION:
            return f"{HOLDS} {IN_DIRECTION}, in part"
        return f"{word}, {self.qualifier}"


def verdict(checks: Sequence[Check]) -> str:
    """A claim holds only if every check is made and met, so missing runs cannot favour it."""
    return verdict_on({check.met for check in checks})


def verdict_on(outcomes: set[bool | None]) -> str:
    """The verdict on things that are met, missed, or None for not made."""
    if outcomes == {True}:
        return HOLDS
    if True in outcomes:
        return IN_PART
    return FAILS if False in outcomes else UNTESTED
