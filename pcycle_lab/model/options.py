"""The settings that belong to no config group, and the checks that all settings share."""

import math
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from pcycle_lab.errors import ClashError, InputError, require_choice
from pcycle_lab.model.setting import setting

MAX_WHOLE = 10**9
MAX_SEED = 2**63 - 1
MAX_WAVELENGTHS_WITHOUT_CONVERSION = 10_000


@dataclass
class Model:
    """Which variant of the design problem to solve. The defaults are the letter's."""

    mode: str = setting(
        "unidirectional", "`unidirectional` or `bidirectional` protection.", heading="Mode"
    )
    cost: str = setting(
        "unit", "What a spare unit costs on a span: `unit` (1) or `km`.",
        heading="Span cost", phrase="{} cost",
    )  # fmt: skip
    conversion: str = setting(
        "full", "Whether nodes convert wavelengths: `full` or `none`.",
        heading="Conversion", phrases={"full": "full conversion", "none": "no conversion"},
    )  # fmt: skip
    capacity: str = setting(
        "report", "Whether to `report` or `enforce` the fibres' capacity.", heading="Capacity",
        phrases={"report": "capacity reported", "enforce": "capacity enforced"},
    )  # fmt: skip

    def __post_init__(self) -> None:
        require_choice("model.mode", self.mode, "unidirectional", "bidirectional")
        require_choice("model.cost", self.cost, "unit", "km")
        require_choice("model.conversion", self.conversion, "full", "none")
        require_choice("model.capacity", self.capacity, "report", "enforce")

    @property
    def bidirectional(self) -> bool:
        """Whether every lightpath and every cycle has a twin in the other direction."""
        return self.mode == "bidirectional"


@dataclass
class Options:
    """Shared by :func:`~pcycle_lab.solve` and the config schema, so both check alike."""

    seed: int = setting(
        0, "Seeds the traffic, the routing and the method, each apart.",
        heading="Seed", phrase="seed {}", told="swept",
    )  # fmt: skip
    scheme: str = setting(
        "pcycle", "How the working units are protected.", added=True, heading="Scheme"
    )
    max_length_km: float | None = setting(
        None, "The longest cycle or backup path, inclusive.",
        heading="Cycle length limit (km)", phrase="cycles ≤ {} km",
        phrases={None: "no length limit"},
    )  # fmt: skip
    max_hops: int | None = setting(
        None, "The most hops of a cycle or backup path, inclusive.",
        heading="Cycle hop limit", phrase="cycles ≤ {} hops", phrases={None: "no hop limit"},
    )  # fmt: skip
    wavelengths: int = setting(
        64, "The wavelengths of one fibre.", heading="Wavelengths a fibre", phrase="{} wavelengths"
    )
    fibres: Any = setting(
        "auto", "The fibres in each direction of a span.", column="fibres_requested",
        heading="Fibres", phrase="fibres {}", phrases={"1": "1 fibre"},
    )  # fmt: skip
    protection_fibres: int = setting(
        0, "How many of those fibres are kept free of working units.", added=True,
        heading="Fibres kept for protection", phrase="protection fibres {}",
    )  # fmt: skip
    solver: str = setting(
        "cbc", "The solver of integer programs.", of_method=True, heading="Solver", told="swept"
    )
    time_limit_s: float = setting(
        60.0, "The seconds that the method may take.", of_method=True,
        if_idle="a heuristic always runs to its end",
        heading="Time limit (s)", phrase="{} s limit", told="swept",
    )  # fmt: skip
    gap: float = setting(
        0.0, "The relative gap at which to stop: 0.01 is 1%.", column="gap_target", of_method=True,
        heading="Target gap (fraction)", phrase="target gap {}",
    )  # fmt: skip
    max_cycles: int = setting(
        1_000_000, "The most cycles that are listed.", of_method=True, told="swept"
    )
    max_cycles_s: float = setting(
        60.0, "The seconds that listing the cycles may take.", of_method=True, told="swept"
    )
    write_model: str | None = setting(
        None, "Also write the integer program, as `lp` or `mps`.", added=True, of_method=True,
        told="swept",
    )  # fmt: skip
    model: Model = field(default_factory=Model)

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise InputError(f"model must be a pcycle_lab.Model, not {self.model!r}.")
        self.seed = whole_number("seed", self.seed, least=0, most=MAX_SEED)
        self._check_limits()
        self._check_capacity()
        require_positive("time_limit_s", self.time_limit_s)
        if not is_number(self.gap) or not 0 <= self.gap < 1:
            raise InputError(
                f"gap must be a fraction from 0 to below 1 (0.01 is 1%), not {self.gap!r}."
            )
        if self.write_model is not None:
            require_choice("write_model", self.write_model, "lp", "mps")

    def _check_limits(self) -> None:
        if self.max_length_km is not None:
            require_positive("max_length_km", self.max_length_km)
        if self.max_hops is not None:
            self.max_hops = whole_number("max_hops", self.max_hops)
        self.max_cycles = whole_number("max_cycles", self.max_cycles)
        require_positive("max_cycles_s", self.max_cycles_s)

    def _check_capacity(self) -> None:
        most = MAX_WHOLE if self.model.conversion == "full" else MAX_WAVELENGTHS_WITHOUT_CONVERSION
        self.wavelengths = whole_number("wavelengths", self.wavelengths, most=most)
        if self.fibres != "auto":
            self.fibres = whole_number("fibres", self.fibres, most=10**6, also="auto or ")
        kept = whole_number("protection_fibres", self.protection_fibres, least=0, most=10**6)
        self.protection_fibres = kept
        if self.fibres != "auto" and kept >= self.fibres:
            raise ClashError(
                f"protection_fibres={kept} leaves none of fibres={self.fibres} for working units. "
                "Raise fibres, or use fibres=auto."
            )

    @property
    def capacity_keys(self) -> str:
        """The settings that give the working capacity, for a message."""
        kept = f", protection_fibres={self.protection_fibres}" if self.protection_fibres else ""
        return f"fibres={self.fibres}{kept} and wavelengths={self.wavelengths}"


@dataclass
class CommandOptions:
    """The settings that only the command line has."""

    out: str = setting("out", "The output folder.", column=None, typed_as="path")
    recompute: bool = setting(False, "Whether to compute stored runs again.", column=None)
    measure_memory: bool = setting(
        False, "Whether to give each run a fresh process and record its peak memory.", told="swept"
    )


def require_whole(
    key: str, value: Any, *, least: int = 1, most: int = MAX_WHOLE, also: str = ""
) -> None:
    """Refuse all but an integer from ``least`` to ``most``. ``also`` names other valid values."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{key} must be {also}a whole number of at least {least}, not {value!r}.")
    if int(value) > most:
        raise InputError(f"{key} must be at most {most:,}, not {value!r}.")


def whole_number(
    key: str, value: Any, *, least: int = 1, most: int = MAX_WHOLE, also: str = ""
) -> int:
    """``value`` as an int, checked by :func:`require_whole`. ``1e6`` and ``3.0`` are whole."""
    value = as_int_if_whole(value)
    require_whole(key, value, least=least, most=most, also=also)
    return int(value)


def as_int_if_whole(value: Any) -> Any:
    """An int for a whole number of any type, and anything else unchanged.

    From 2**53 on a float is not the number that was typed, so it stays a float.
    """
    if is_number(value) and abs(value) < 2**53 and value == int(value):
        return int(value)
    return value


def require_positive(key: str, value: Any) -> None:
    """Refuse all but a finite number above 0."""
    if not is_number(value) or not 0 < value < math.inf:
        raise InputError(f"{key} must be a finite number above 0, not {value!r}.")


def is_number(value: Any) -> bool:
    """Whether ``value`` is a real number. To Python, True is one too; to us it is not."""
    return isinstance(value, Real) and not isinstance(value, bool)
