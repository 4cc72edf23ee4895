"""A column of ``runs.csv`` that is no setting, declared once."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

TEXT, WHOLE, REAL, FLAG = "string", "Int64", "float64", "boolean"
"""The types of columns, as pandas names them."""


@dataclass(frozen=True)
class Column:
    """How a result is stored, shown and compared. The defaults assume nothing about it.

    Attributes:
        title, unit, decimals: How readers see it. No ``decimals`` means three significant digits.
        scale: What the stored value is multiplied by for readers: 100 for a fraction shown in %.
        better: ``lower``, ``higher``, or None if neither is known to be.
        least, most: The values that it can take, in ``unit``.
        interval: The two columns that hold its 95% interval, if each run gives one.
        is_effort: Whether it is the time or memory that a run took, and not what the run found.
        grows_while_searching: Whether its value in a stopped run is only a lower bound.
        needs_result: If not, a run that reached the time limit with nothing to show counts too.
        compared: Whether ``rerun`` expects it to come out the same.
        source: The object whose attribute of this name it is, if the executor takes it from one.
        printed: When the command prints it. A function says whether a row gives it reason to.
    """

    name: str
    dtype: str = REAL
    title: str = ""
    unit: str = ""
    decimals: int | None = None
    scale: int = 1
    better: str | None = None
    least: float = -math.inf
    most: float = math.inf
    logarithmic: bool = False
    interval: tuple[str, str] | None = None
    is_effort: bool = False
    grows_while_searching: bool = False
    needs_result: bool = True
    compared: bool = True
    source: str = ""
    printed: Literal["never", "always", "if set"] | Callable[[Mapping[str, Any]], bool] = "never"

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.title or self.name)

    @property
    def label(self) -> str:
        """The title with its unit, for an axis or a column's heading."""
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def is_printed_for(self, row: Mapping[str, Any]) -> bool:
        """Whether this row gives the command a reason to print the column."""
        if callable(self.printed):
            return self.printed(row)
        return self.printed == "always" or (self.printed == "if set" and bool(row.get(self.name)))

    @property
    def difference_unit(self) -> str:
        """Two percentages differ by points."""
        return "points" if self.unit == "%" else self.unit


def amount(name: str, dtype: str, title: str, unit: str = "", **facts: Any) -> Column:
    """A result that is never negative. Unless ``facts`` differ, less of it is better."""
    usual = Column(name, dtype, title, unit, 1, 100 if unit == "%" else 1, "lower", least=0.0)
    return replace(usual, **facts)


def seconds(name: str, title: str, **facts: Any) -> Column:
    """The time that a stage took."""
    usual = {"decimals": None, "logarithmic": True, "is_effort": True, "compared": False}
    return amount(name, REAL, title, "s", **usual | facts)


def by_name(*columns: Column) -> dict[str, Column]:
    """The columns in their order, each under its name."""
    return {column.name: column for column in columns}
