"""From the counts of a run to its blocking, the 95% interval, and whether that can be trusted."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pcycle_lab.model.kinds.simulation import FEW_BLOCKED
from pcycle_lab.simulation.player import Tally

BATCHES = 20
_STUDENT_T = 2.093024054408263  # The 97.5% point at 19 degrees of freedom.
_FIRST_TEST = 2_000

_LEAST_BATCH_TIME = 3.0
"""In mean holding times. Shorter batches resemble their neighbours, and so vary too little."""

_LEAST_SPREAD = 9.0
"""The number of batches over which the blocked requests must lie, were they spread evenly."""

_FILLING_TIME = 5.0
"""The mean holding times after which a network that started empty is full."""

_MORE_REQUESTS = "More `requests`, with `precision` to stop in time, will mend that."


class ShareEstimate(NamedTuple):
    """A share and its interval, which is None if nothing was blocked or there are no batches."""

    value: float
    low: float | None = None
    high: float | None = None

    @property
    def half_width(self) -> float:
        """The farther end's distance from the value. The other may be cut off at 0 or 1."""
        if self.low is None or self.high is None:
            return math.inf
        return max(self.high - self.value, self.value - self.low)


@dataclass(frozen=True)
class Sample:
    """The counted requests of a run, in equal batches, and the warm-up before them."""

    warmup: Tally
    batches: Sequence[Tally]
    total: Tally

    def blocking(self) -> ShareEstimate:
        """The share of the requests that were blocked."""
        return _share([(batch.blocked, batch.requests) for batch in self.batches])

    def bandwidth_blocking(self, least_gbps: int) -> ShareEstimate:
        """The same, weighted by bit rate."""
        return _share(
            [
                (
                    least_gbps * b.blocked + b.blocked_sizes,
                    least_gbps * b.requests + b.offered_sizes,
                )
                for b in self.batches
            ]
        )

    def why_rough(self, offered_erlang: float) -> str:
        """Sentences on why the interval may well be too narrow, or nothing if it can be trusted."""
        blocked, counted = self.total.blocked, self.total.requests
        if blocked < FEW_BLOCKED:
            few = f"only {blocked} of" if blocked else "none of"
            return f"The figure is rough: {few} {counted:,} requests were blocked. {_MORE_REQUESTS}"
        spread = blocked**2 / sum(batch.blocked**2 for batch in self.batches)
        if spread < _LEAST_SPREAD:
            return f"The figure is rough: the blocking came in a few bursts. {_MORE_REQUESTS}"
        if counted < (needed := math.ceil(BATCHES * _LEAST_BATCH_TIME * offered_erlang)):
            return (
                f"The figure is rough: at this load, an interval takes {needed:,} requests or "
                f"more. {_MORE_REQUESTS}"
            )
        unfilled = _FILLING_TIME * offered_erlang - self.warmup.requests
        if unfilled / counted * blocked / counted > self.blocking().half_width / 4:
            return (
                "The figure is rough: counting began before the network had filled. "
                "`warmup=auto` will mend that."
            )
        return ""


def count_requests(
    play_until: Callable[[int], Tally],
    warmup: int,
    requests: int,
    is_enough: Callable[[Sample], bool] | None = None,
) -> Sample:
    """Play the warm-up and count ``requests``. Each time the count doubles, ask ``is_enough``."""
    doubled = (_FIRST_TEST << times for times in range(requests.bit_length()))
    tests = [count for count in doubled if is_enough and count < requests]
    marks: dict[int, Tally] = {}
    for mark in sorted({end for count in (*tests, requests) for end in _batch_ends(count)}):
        marks[mark] = play_until(warmup + mark)
        if is_enough and mark in tests and is_enough(sample := _sample(marks, mark)):
            return sample
    return _sample(marks, requests)


def _batch_ends(count: int) -> list[int]:
    """From 0 to ``count``. Batches differ by at most one request."""
    return sorted({count * batch // BATCHES for batch in range(BATCHES + 1)})


def _sample(marks: dict[int, Tally], count: int) -> Sample:
    batches = [marks[end].since(marks[begin]) for begin, end in pairwise(_batch_ends(count))]
    return Sample(marks[0], batches, marks[count].since(marks[0]))


def _share(batches: Sequence[tuple[int, int]]) -> ShareEstimate:
    """From each batch's part and whole. With equal wholes, this is Student's t on their means."""
    part, whole = map(sum, zip(*batches, strict=True))
    share = part / whole
    if not part or len(batches) < BATCHES:
        return ShareEstimate(share)
    misses = [lost - share * offered for lost, offered in batches]
    variance = math.fsum(miss * miss for miss in misses) / (BATCHES - 1)
    half_width = _STUDENT_T * math.sqrt(BATCHES * variance) / whole
    return ShareEstimate(share, max(0.0, share - half_width), min(1.0, share + half_width))
