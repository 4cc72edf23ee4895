"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.words import KM_PER_UNIT

SET_DECIMAL = "set decimal to point or comma (network.decimal, traffic.decimal or --decimal)"

UNCALCULATED = "#FORMULA!"  # stands for a workbook's formula that was saved without its result

_MISSING = {"", "-", "--", "–", "—", "?", "n/a", "na", "nan", "null", "none", "unknown"}
_INFINITE = {"inf", "+inf", "infinity", "infinite", "∞"}
_UNIT_SUFFIX = re.compile(r"(.*\d) ?([a-z]+)\.?", re.IGNORECASE)  # Matches "80 km"
_PYTHON_NUMBER = re.compile(r"-?(inf|[0-9]+\.?[0-9]*(e[+-]?[0-9]+)?)")  # Matches "-1.5e3"
# Matches "np.float64(80.0)"
_NUMPY_SCALAR = re.compile(r"np\.(?:float|u?int)\d*\(([^()]*)\)", re.IGNORECASE)


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+|\d+)"
    # Matches "1,234.5"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


class Exact(str):
    """The text of a value that its file stores as a number, so that its point is a decimal one."""

    __slots__ = ()

    @classmethod
    def of(cls, value: float) -> "Exact":
        """The text of a number, without a point if it is whole."""
        whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        return cls(int(value) if whole else value)


def as_text(value: object) -> str:
    """A value of JSON, GML or a workbook as a cell. A number stays known as one."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact.of(value)
    if isinstance(value, Exact):
        return value
    return "" if value is None else str(value).strip()


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or says so in a way such as ``n/a``."""
    return text.casefold() in _MISSING


def is_number(text: str) -> bool:
    """Whether a cell is a number under either decimal mark, perhaps with a unit of length."""
    return bool(_readings(split_unit(text)[0]))


def is_whole(text: str) -> bool:
    """Whether a cell is only digits, as an id or a count is."""
    return text.isascii() and text.isdigit() and len(text) < 19


def without_numpy_type(text: str) -> str:
    """``np.float64(120.0)``, as NumPy 2 prints a number, as ``120.0``."""
    match = _NUMPY_SCALAR.fullmatch(text)
    return match[1] if match else text


def rough_value(text: str) -> float | None:
    """A cell's number under the first decimal mark that fits, for comparing but not for keeping."""
    return next(iter(_readings(split_unit(text)[0]).values()), None)


def split_unit(text: str) -> tuple[str, float | None]:
    """``"12 mi"`` as its number and the km in its unit."""
    match = _UNIT_SUFFIX.fullmatch(text) if text[-1:] > "9" and len(text) < 80 else None
    if match and match[2].lower() in KM_PER_UNIT:
        return match[1], KM_PER_UNIT[match[2].lower()]
    return text, None


def plain_number(value: object, where: str, what: str) -> float:
    """A finite number from a format that always writes a decimal point."""
    try:
        if isinstance(value, bool) or "_" in str(value):
            raise ValueError
        number = float(str(value).replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        found = "missing" if value is None else shown(value)
        raise Fault(where, f"The {what} is {found}. Give a number such as 12.5.")
    return number


class Numbers:
    """Reads cells that share one decimal mark, which is decided from all of them."""

    def __init__(
        self,
        cells: Iterable[tuple[str, str]],
        decimal: str | None,
        notes: list[str],
        separator: str = "",
    ) -> None:
        """``cells`` holds each cell's text and place."""
        places: dict[str, str] = {}
        for text, where in cells:
            if not isinstance(text, Exact) or is_whole(text):
                places.setdefault(split_unit(text)[0], where)
        self.decimal = decimal or _decimal_mark(places, separator, notes)

    def read(self, text: str, where: str, what: str) -> float | None:
        """The cell's value, which may be infinite, or None if it is left open."""
        if is_missing(text):
            return None
        if text == UNCALCULATED:
            raise Fault(
                where,
                f"The {what} is a formula with no stored result. Open the workbook and save it.",
            )
        readings = _readings(text)
        decimal = "point" if isinstance(text, Exact) else self.decimal
        if decimal not in readings:
            cause = f"a number with a decimal {decimal}" if readings else "a number"
            raise Fault(where, f"The {what} {shown(text)} is not {cause}. Correct it.")
        return readings[decimal]


@lru_cache(maxsize=4096)
def _readings(text: str) -> Mapping[str, float]:
    """The value of ``text`` under each decimal mark that makes it a number."""
    if len(text) > 64:
        return {}
    if (plain := without_numpy_type(text)) != text:
        return {"point": float(plain)} if _PYTHON_NUMBER.fullmatch(plain) else {}
    if text.casefold() in _INFINITE:
        return dict.fromkeys(_PATTERNS, math.inf)
    if not text.isascii():
        if any(unicodedata.category(c) == "No" for c in text):  # 10² must not become 102
            return {}
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return _by_mark(text)


def _by_mark(text: str) -> dict[str, float]:
    bare = re.sub("[ '’]", "", text)  # Matches "1'234"
    spelt = {"point": bare.replace(",", ""), "comma": bare.replace(".", "").replace(",", ".")}
    return {mark: float(spelt[mark]) for mark in _PATTERNS if _PATTERNS[mark].fullmatch(text)}


def _decimal_mark(places: Mapping[str, str], separator: str, notes: list[str]) -> str:
    """The decimal mark of cells, given with their places. ``1,310`` alone does not show it."""
    proved = _proved_mark(places)
    decimal = proved or "point"
    open_cells = list(filter(_depends_on_mark, places))
    if not open_cells:
        return decimal
    commas = list(filter(_has_comma, open_cells))
    text = (commas or open_cells)[0]
    if not proved and (commas or _points_may_group(open_cells, _wholes(places), separator)):
        raise _ambiguous(text, places[text])
    if commas or proved != "point":
        notes.append(f"The decimal mark is a {decimal}: {text} is {_readings(text)[decimal]:g}.")
    return decimal


def _has_comma(text: str) -> bool:
    return "," in unicodedata.normalize("NFKC", text)


def _depends_on_mark(text: str) -> bool:
    return len(set(_readings(text).values())) > 1


def _proved_mark(places: Mapping[str, str]) -> str | None:
    """The mark of the cells that are numbers under only one, such as ``760,5``."""
    proof: dict[str, str] = {}
    for text in places:
        if len(readings := _readings(text)) == 1:
            proof.setdefault(next(iter(readings)), text)
    if len(proof) == 2:
        first, second = proof.values()
        raise Fault(
            places[second],
            f"{shown(second)} and {shown(first)} ({places[first]}) use different decimal marks. "
            "Use one throughout.",
        )
    return next(iter(proof), None)


def _wholes(cells: Iterable[str]) -> list[float]:
    """The positive values of the cells that read alike under both marks."""
    both = (readings for readings in map(_readings, cells) if len(readings) == 2)
    return [r["point"] for r in both if r["point"] == r["comma"] and 0 < r["point"] < math.inf]


def _ambiguous(text: str, where: str) -> Fault:
    small, large = sorted(_readings(text).values(), key=abs)
    return Fault(
        where,
        f"{shown(text)} may mean {large:g} or {small:g}. Write it without a thousands "
        f"separator, or {SET_DECIMAL}.",
    )


def _points_may_group(dotted: list[str], wholes: list[float], separator: str) -> bool:
    """Whether values like 1.310 stand among the others as thousands would."""
    largest = max(abs(_readings(text)["point"]) for text in dotted)
    if not wholes:
        return separator == ";" and largest < 50
    if max(wholes) >= 1000:
        return separator == ";"
    # Whatever writes 760 without decimals would also drop the last zero of 1.310.
    padded = any(text.endswith("0") for text in dotted)
    return separator == ";" or padded or max(wholes) > 20 * largest
