"""The settings of a run that do not name a network, traffic or method."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from pcycle_lab.errors import InputError

MAX_WHOLE = 10**9
MAX_WAVELENGTHS_WITHOUT_CONVERSION = 10_000


@dataclass
class Model:
    """Which variant of the design problem to solve. The defaults are the letter's."""

    mode: str = "unidirectional"
    cost: str = "unit"
    conversion: str = "full"
    capacity: str = "report"

    def __post_init__(self) -> None:
        require_choice("model.mode", self.mode, "unidirectional", "bidirectional")
        require_choice("model.cost", self.cost, "unit", "km")
        require_choice("model.conversion", self.conversion, "full", "none")
        require_choice("model.capacity", self.capacity, "report", "enforce")

    @property
    def bidirectional(self) -> bool:
        return self.mode == "bidirectional"


@dataclass
class Options:
    """Shared by :func:`~pcycle_lab.solve` and the config schema, so both check alike."""

    seed: int = 0
    max_length_km: float | None = None
    max_hops: int | None = None
    wavelengths: int = 64
    fibres: Any = "auto"
    solver: str = "cbc"
    time_limit_s: float = 60.0
    gap: float = 0.0
    max_cycles: int = 1_000_000
    max_cycles_s: float = 60.0
    model: Model = field(default_factory=Model)

    def __post_init__(self) -> None:
        require_whole("seed", self.seed, least=0, most=2**63 - 1)
        if self.max_length_km is not None:
            require_positive("max_length_km", self.max_length_km)
        if self.max_hops is not None:
            require_whole("max_hops", self.max_hops)
        if not isinstance(self.model, Model):
            raise InputError(f"model must be a pcycle_lab.Model, not {self.model!r}.")
        most = MAX_WHOLE if self.model.conversion == "full" else MAX_WAVELENGTHS_WITHOUT_CONVERSION
        require_whole("wavelengths", self.wavelengths, most=most)
        if self.fibres != "auto":
            require_whole("fibres", self.fibres, most=10**6, also="auto or ")
        require_choice("solver", self.solver, "cbc", "highs")
        require_positive("time_limit_s", self.time_limit_s)
        if not _is_number(self.gap) or not 0 <= self.gap < 1:
            raise InputError(
                f"gap must be a fraction from 0 to below 1 (0.01 is 1%), not {self.gap!r}."
            )
        require_whole("max_cycles", self.max_cycles)
        require_positive("max_cycles_s", self.max_cycles_s)


def require_choice(key: str, value: Any, *choices: str) -> None:
    if value not in choices:
        raise InputError(f"{key} must be {' or '.join(choices)}, not {value!r}.")


def require_whole(
    key: str, value: Any, *, least: int = 1, most: int = MAX_WHOLE, also: str = ""
) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{key} must be {also}a whole number of at least {least}, not {value!r}.")
    if int(value) > most:
        raise InputError(f"{key} must be at most {most:,}, not {value!r}.")


def require_positive(key: str, value: Any) -> None:
    if not _is_number(value) or not 0 < value < math.inf:
        raise InputError(f"{key} must be a finite number above 0, not {value!r}.")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
