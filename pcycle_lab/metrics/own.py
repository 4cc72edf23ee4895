"""The user's own metric."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.metrics.metric import Measured, TakenColumnError
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import is_number
from pcycle_lab.model.own_function import blaming, name_of
from pcycle_lab.schemes.verification import Verification


@dataclass(frozen=True)
class OwnMetric:
    """The user's ``function(design) -> {column: number}``. ``is_free`` allows its names."""

    function: Callable[..., Any]
    is_free: Callable[[str], bool]

    needs_routes: ClassVar[bool] = False

    def check(self, network: Network) -> None:
        """Nothing is known before the function is called."""

    def measure(self, verification: Verification) -> Measured:
        """Call the function, and check what it returns."""
        with blaming("metric", self.function):
            returned = self.function(verification.design)
            if not hasattr(returned, "items"):
                kind = type(returned).__name__
                raise InputError(f"Expected a mapping {{column: number}}, but got {kind}.")
            values = {_name(column): _number(column, value) for column, value in returned.items()}
        self.require_free(values)
        return Measured(values)

    def require_free(self, columns: Iterable[str]) -> None:
        """Refuse a column that would replace one of ours."""
        for column in columns:
            if not self.is_free(column):
                raise TakenColumnError(
                    f"The metric {name_of(self.function)} has the column {column}, which is a name "
                    f"that rows already use. Rename it, for example to my_{column}."
                )


def _name(column: Any) -> str:
    """A name must come back unchanged from the header of a CSV file and from a command line."""
    starts_well = isinstance(column, str) and (column[:1].isalnum() or column[:1] == "_")
    if not starts_well or not column.isprintable() or column != column.strip():
        raise InputError(
            f"A column needs a name of one line that starts with a letter, not {column!r:.80}."
        )
    return str(column)


def _number(column: str, value: Any) -> float | None:
    """None and NaN leave the cell empty. True counts as 1."""
    if isinstance(value, Integral | np.bool_) and abs(int(value)) < 2**53:
        return int(value)
    if value is None or (is_number(value) and math.isnan(value)):
        return None
    if not is_number(value) or math.isinf(value):
        raise InputError(f"The column {column} must be a finite number, not {value!r:.80}.")
    return float(value)
