"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from pcycle_lab.formats.faults import Fault, shown
from pcycle_lab.formats.vocabulary import KM_PER_UNIT

SET_DECIMAL = "set decimal to point or comma (network.decimal, traffic.decimal or --decimal)"

UNCALCULATED = "#FORMULA!"  # stands for a workbook's formula that was saved without its result

_MISSING = {"", "-", "--", "–", "—", "?", "n/a", "na", "nan", "null", "none", "unknown"}
_INFINITE = {"inf", "+inf", "infinity", "infinite", "∞"}
_UNIT_SUFFIX = re.compile(r"(.*\d) ?([a-z]+)\.?", re.IGNORECASE)


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


class Exact(str):
    """The text of a value that its file stores as a number, so that its point is a decimal one."""

    __slots__ = ()

    @classmethod
    def of(cls, value: float) -> "Exact":
        whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        return cls(int(value) if whole else value)


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def is_number(text: str) -> bool:
    return bool(_readings(split_unit(text)[0]))


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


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
        self.decimal = decimal or _decide(places, separator, notes)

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
    if text.casefold() in _INFINITE:
        return dict.fromkeys(_PATTERNS, math.inf)
    if not text.isascii():
        if any(unicodedata.category(c) == "No" for c in text):  # 10² must not become 102
            return {}
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    bare = re.sub("[ '’]", "", text)
    spelt = {"point": bare.replace(",", ""), "comma": bare.replace(".", "").replace(",", ".")}
    return {mark: float(spelt[mark]) for mark in _PATTERNS if _PATTERNS[mark].fullmatch(text)}


def _decide(places: Mapping[str, str], separator: str, notes: list[str]) -> str:
    proof: dict[str, str] = {}
    open_cells, wholes = [], []
    for text in places:
        readings = _readings(text)
        if len(readings) == 1:
            proof.setdefault(next(iter(readings)), text)
        elif readings and readings["point"] != readings["comma"]:
            open_cells.append(text)
        elif readings and 0 < readings["point"] < math.inf:
            wholes.append(readings["point"])
    if len(proof) == 2:
        first, second = proof.values()
        raise Fault(
            places[second],
            f"{shown(second)} and {shown(first)} ({places[first]}) use different decimal marks. "
            "Use one throughout.",
        )
    decimal = next(iter(proof), "point")
    if not open_cells:
        return decimal
    commas = [text for text in open_cells if "," in unicodedata.normalize("NFKC", text)]
    if not proof and (commas or _points_may_group(open_cells, wholes, separator)):
        text = (commas or open_cells)[0]
        small, large = sorted(_readings(text).values(), key=abs)
        raise Fault(
            places[text],
            f"{shown(text)} may mean {large:g} or {small:g}. Write it without a thousands "
            f"separator, or {SET_DECIMAL}.",
        )
    if commas or decimal == "comma" or not proof:
        text = (commas or open_cells)[0]
        notes.append(f"The decimal mark is a {decimal}: {text} is {_readings(text)[decimal]:g}.")
    return decimal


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
