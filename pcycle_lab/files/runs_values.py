"""From the cells of ``runs.csv`` to values, in whatever locale a spreadsheet saved them."""

import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.files.rows import columns_of, is_own_column
from pcycle_lab.model.kinds import COMMAND, DESIGN, TASK_KINDS, TaskKind

FORMULA = re.compile(r"'*[=+\-@\t\r]")  # Matches "=SUM(A1)"
"""The start of text that a spreadsheet would run, or that looks as if it had been protected."""

_TRUE = "true wahr vrai verdadero vero verdadeiro waar prawda sant sand sann tosi pravda igaz"
_FALSE = "false falsch faux falso onwaar fałsz falskt falsk usann epätosi nepravda hamis"
_FLAGS = {
    **dict.fromkeys([*_TRUE.split(), "doğru", "истина"], True),
    **dict.fromkeys([*_FALSE.split(), "yanliş", "ложь"], False),
}
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?|[+-]?inf")  # Matches "-1,5e3"
_MAY_BE_GROUPED = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")  # Matches "1,310"
# Matches "1.234.567"
_SURELY_GROUPED = re.compile(r"[1-9]\d{0,2}(([.,])\d{3}(\2\d{3})+|([\s'’]\d{3})+)")
# Matches "1.234,5"
_GROUPED_REAL = re.compile(r"([1-9]\d{0,2}([.,\s'’])\d{3}(?:\2\d{3})*)(?!\2)[.,](\d+)")
_LEADING_ZERO = re.compile(r"[+-]?0\d")  # Matches "007"
_ROUNDED_FROM = 1e11  # A spreadsheet shows larger numbers with six digits and an exponent.
_REMEDY = "Take the runs.csv that pcycle-lab wrote, and import it with a decimal point."


def fits_type(values: Iterable[Any], dtype: str) -> bool:
    """Whether a pandas type holds each value, other than None, without changing it."""
    return all(_fits(value, dtype) for value in values if value is not None)


def typed_columns(
    cells: Mapping[str, list[str]], places: list[str], separator: str
) -> dict[str, list[Any]]:
    """The values of each column, given its ``cells`` and the place of each row."""
    kind = TASK_KINDS.get(next(iter(cells.get(COMMAND, ())), ""), DESIGN)
    reader = _CellReader(kind, _decimal_mark(cells, kind, separator))
    columns = {}
    for name, texts in cells.items():
        read = reader.for_column(name)
        values: dict[str, Any] = {"": None}
        for text, where in zip(texts, places, strict=True):
            try:
                if text not in values:
                    values[text] = read(text) if text.strip() else None
            except ValueError as error:
                raise Fault(where, f"{name} is {shown(text)}, which {error}. {_REMEDY}") from None
        columns[name] = [values[text] for text in texts]
    return columns


def _fits(value: Any, dtype: str) -> bool:
    if type(value).__name__ in ("bool", "bool_"):  # NumPy's too
        return dtype == "boolean"
    if isinstance(value, Integral):
        return abs(int(value)) < {"Int64": 2**63, "float64": 2**53}.get(dtype, 0)
    if isinstance(value, Real):
        whole = float(value).is_integer() and abs(float(value)) < 2**53
        return dtype == "float64" or (dtype == "Int64" and whole)
    return isinstance(value, str) and dtype == "string"


def _decimal_mark(cells: Mapping[str, list[str]], kind: TaskKind, separator: str) -> str:
    """A comma if any of our numbers shows one. ``1,310`` does not, beside ``0.5``."""
    texts = _decimal_texts(cells, kind)
    marks = {mark: [text for text in texts if mark in text] for mark in ",."}
    for mark, marked in marks.items():
        if any(_NUMBER.fullmatch(text) and not _MAY_BE_GROUPED.fullmatch(text) for text in marked):
            return mark
    return "," if separator == ";" and marks[","] else "."


def _decimal_texts(cells: Mapping[str, list[str]], kind: TaskKind) -> set[str]:
    """The cells of the columns that we know to hold decimal numbers."""
    reals = (name for name in cells if columns_of(kind).get(name) == "float64")
    ours = (name for name in reals if not is_own_column(name, kind))
    return {text for name in ours for text in cells[name]}


class _CellReader:
    """Reads the cells of one file. A cell that cannot be read is a ValueError that says why."""

    def __init__(self, kind: TaskKind, decimal_mark: str) -> None:
        self._kind, self._mark = kind, decimal_mark

    def for_column(self, name: str) -> Callable[[str], Any]:
        """The function that turns a cell of the column ``name`` into a value of its type."""
        dtype = columns_of(self._kind).get(name)
        if dtype == "string":
            return self._text
        if dtype is None or is_own_column(name, self._kind):
            return self._anything
        return {"boolean": self._flag, "Int64": self._whole, "float64": self._real}[dtype]

    def _text(self, cell: str) -> str:
        return cell[1:] if cell[0] == "'" and FORMULA.match(cell) else cell

    def _flag(self, cell: str) -> bool:
        flags = _FLAGS | {"1": True, "0": False}
        if (word := cell.strip().lower()) not in flags:
            raise ValueError("is neither true nor false")
        return flags[word]

    def _real(self, cell: str) -> float:
        text = cell.strip().replace("−", "-")
        if text.endswith("%"):
            return self._real(text[:-1]) / 100
        # Without decimals, 1.234.567 may be a fraction that has lost its point.
        if grouped := _GROUPED_REAL.fullmatch(text):
            return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3]}")
        if not _NUMBER.fullmatch(text):
            raise ValueError("is not a plain number")
        if _MAY_BE_GROUPED.fullmatch(text) and self._mark not in text:
            raise ValueError("may have a thousands separator or a decimal mark")
        return float(text.replace(",", "."))

    def _whole(self, cell: str) -> int:
        if _SURELY_GROUPED.fullmatch(cell):
            cell = re.sub(r"\D", "", cell)  # Matches "1 234"
        if re.fullmatch(r"-?\d{1,19}", cell) and abs(int(cell)) < 2**63:  # Matches "-42"
            return int(cell)
        value = self._real(cell)
        if not value.is_integer():
            raise ValueError("is not a whole number")
        if abs(value) >= _ROUNDED_FROM:
            raise ValueError("has lost its last digits")
        return int(value)

    def _anything(self, cell: str) -> Any:
        """A flag or a number where the cell is plainly one. ``007`` stays text."""
        spelt_as_flag = cell in ("True", "False") or cell.isupper()
        if spelt_as_flag and cell.lower() in _FLAGS:
            return _FLAGS[cell.lower()]
        if not _NUMBER.fullmatch(cell) or _LEADING_ZERO.match(cell) or len(cell) > 40:
            return self._text(cell)
        if cell.lstrip("+-").isdecimal():
            return int(cell)
        return cell if "," in cell and self._mark == "." else self._real(cell)
