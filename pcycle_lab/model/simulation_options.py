"""The settings of a simulation that belong to no config group, and its limits."""

import math
from dataclasses import dataclass, field
from typing import Any

from pcycle_lab.errors import InputError, require_choice
from pcycle_lab.model.options import MAX_SEED, is_number, require_positive, whole_number
from pcycle_lab.model.parts.schemes import SIMULATED_SCHEMES
from pcycle_lab.model.setting import setting

MAX_UNITS = 10_000
"""The most wavelengths or slots on an arc."""

MAX_REQUESTS = 10**12
LEAST_ERLANG, MAX_ERLANG = 1e-3, 1e8
"""Below the first, the clock of a long run grows too large to tell short times apart."""

_LEAST_WARMUP = 10_000
_WARMUP_HOLDING_TIMES = 10

TRUNCATED_AT = 2.0
"""Under ``holding=truncated``, a time of this many means or more is drawn again."""


@dataclass
class LinkModel:
    """What a lightpath takes on a span."""

    mode: str = setting(
        "unidirectional",
        "`bidirectional` if a request takes both arcs of each span, or `unidirectional`.",
        heading="Mode",
    )
    conversion: str | None = setting(
        None, "Whether nodes convert wavelengths: `full` or `none`.",
        null="`full` for wavelengths and `none` for slots", heading="Conversion",
        phrases={"full": "full conversion", "none": "no conversion"},
    )  # fmt: skip

    def __post_init__(self) -> None:
        require_choice("model.mode", self.mode, "unidirectional", "bidirectional")
        if self.conversion is not None:
            require_choice("model.conversion", self.conversion, "full", "none")


@dataclass
class SimulationOptions:
    """What is offered to the network, for how long, and how it is protected."""

    seed: int = setting(
        0, "Seeds the traffic, the requests and the policy, each apart.",
        heading="Seed", phrase="seed {}", told="swept",
    )  # fmt: skip
    scheme: str = setting(
        "none", "The protection: `none`, `dedicated`, `shared` or `pcycle`.", of_method=True,
        heading="Scheme", told="always",
    )  # fmt: skip
    load_erlang: float = setting(
        100.0, "The requests that arrive in one unit of time, in the whole network.",
        heading="Load (Erlang)", phrase="{} Erlang", told="always",
    )  # fmt: skip
    holding: str = setting(
        "exponential", "How long a request stays: `exponential` with mean 1, or `truncated` at 2.",
        heading="Holding time", phrase="{} holding times",
    )  # fmt: skip
    requests: int = setting(
        100_000, "The requests that are counted.", heading="Requests", phrase="{} requests",
        told="swept",
    )  # fmt: skip
    warmup: Any = setting(
        "auto", "The requests before those. `auto` is the larger of 10,000 and 10 × the load.",
        heading="Warm-up", phrase="warm-up {}", told="swept",
    )  # fmt: skip
    precision: float | None = setting(
        None, "Stop once the interval's half-width is within this share of the blocking.",
        null="count all `requests`", heading="Precision", phrase="precision {}", told="swept",
    )  # fmt: skip
    wavelengths: int = setting(
        64, "The wavelengths on each arc.", heading="Wavelengths", phrase="{} wavelengths",
        told="always",
    )  # fmt: skip
    save_state: bool = setting(False, "Whether to save the last state of each run.", column=None)
    model: LinkModel = field(default_factory=LinkModel)

    def __post_init__(self) -> None:
        self.seed = whole_number("seed", self.seed, least=0, most=MAX_SEED)
        require_choice("scheme", self.scheme, *SIMULATED_SCHEMES)
        require_positive("load_erlang", self.load_erlang)
        if not LEAST_ERLANG <= self.load_erlang <= MAX_ERLANG:
            raise InputError(
                f"load_erlang must be from {LEAST_ERLANG} to {MAX_ERLANG:,.0f}, not "
                f"{self.load_erlang!r}."
            )
        require_choice("holding", self.holding, "exponential", "truncated")
        self.requests = whole_number("requests", self.requests, most=MAX_REQUESTS)
        if self.warmup != "auto":
            limits: Any = {"least": 0, "most": MAX_REQUESTS, "also": "auto or "}
            self.warmup = whole_number("warmup", self.warmup, **limits)
        if self.precision is not None and not (
            is_number(self.precision) and 0 < self.precision < 1
        ):
            raise InputError(
                f"precision must lie between 0 and 1 (0.05 is 5%), not {self.precision!r}."
            )
        self.wavelengths = whole_number("wavelengths", self.wavelengths, most=MAX_UNITS)

    @property
    def warmup_requests(self) -> int:
        """The requests that are played before any is counted."""
        return warmup_requests(self.warmup, self.load_erlang)

    @property
    def offered_erlang(self) -> float:
        """The load times the mean holding time."""
        if self.holding == "exponential":
            return float(self.load_erlang)
        return self.load_erlang * (1 - TRUNCATED_AT / math.expm1(TRUNCATED_AT))


def warmup_requests(warmup: int | str, load_erlang: float) -> int:
    """What the setting ``warmup`` comes to. ``auto`` is long enough for the network to fill."""
    if warmup == "auto":
        return max(_LEAST_WARMUP, math.ceil(_WARMUP_HOLDING_TIMES * load_erlang))
    return int(warmup)
