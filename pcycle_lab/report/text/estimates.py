"""Numbers and estimates as plain text, with their marks and what those mean."""

import math
from collections.abc import Callable, Iterable, Sequence

from pcycle_lab.model.kinds import DESIGN, TaskKind
from pcycle_lab.model.kinds.simulation import FEW_BLOCKED
from pcycle_lab.report.analysis.cells import Cell
from pcycle_lab.report.analysis.stats import Estimate, values_of
from pcycle_lab.report.text.labels import NOTHING, seeds_text

TIMED_OUT, UNPROVED, INTERRUPTED, SET_PROVED = "†", "‡", "¶", "◊"
ROUGH, NONE_BLOCKED = "≈", "none blocked"

_BINARY_NOISE = 1e-6


def number(value: float, decimals: int | None, *, signed: bool = False) -> str:
    """A rounded number; three significant digits if ``decimals`` is None."""
    if not math.isfinite(value):
        return NOTHING if math.isnan(value) else "∞"
    places = decimals_for(value) if decimals is None else decimals
    text = f"{abs(value):,.{places}f}"
    if round(value, places) == 0:
        return text
    if value < 0:
        return f"−{text}"
    return f"+{text}" if signed else text


def decimals_for(value: float, digits: int = 3) -> int:
    """The decimals that show so many significant digits."""
    if not value or not math.isfinite(value):
        return 0
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def value_text(found: Estimate, decimals: int, *, signed: bool = False) -> str:
    """The value alone, as "≥ 5.2" or "≤ 5.3" if it is only a bound."""
    if found.at_least == found.at_most or not math.isfinite(found.value):
        return number(found.value, decimals, signed=signed)
    if found.at_least:
        return f"≥ {number(_floor(found.value, decimals), decimals, signed=signed)}"
    return f"≤ {number(-_floor(-found.value, decimals), decimals, signed=signed)}"


def estimate_text(found: Estimate, decimals: int | None, *, signed: bool = False) -> str:
    """Such as "36.5 ± 1.2† [≥ 36.1] (9 of 10)", or "5.0 (0.0–17.7)" if it is not symmetric."""
    if found.none_blocked:
        return NONE_BLOCKED + _symbols(found) + _share(found)
    if decimals is None:
        decimals = decimals_for(found.value or found.margin)
    text = value_text(found, decimals, signed=signed)
    if found.rough:
        text = f"{ROUGH} {text}"
    if found.has_interval:
        is_symmetric = found.stat == "mean" and not found.clipped
        text += f" ± {number(found.margin, decimals)}" if is_symmetric else _ends(found, decimals)
    return text + _symbols(found) + _bound(found, decimals) + _share(found)


def ratio_text(found: Estimate) -> str:
    """Such as "312× (201–485)". A ratio that is only a bound, "≥ 312×", has no interval."""
    text = f"{value_text(found, decimals_for(found.value))}×" if found.used else NOTHING
    if found.used > 1 and not (found.at_least or found.at_most):
        text += _ends(found, None)
    return text + _symbols(found) + _share(found)


def _floor(value: float, decimals: int) -> float:
    """Rounding a lower bound up would claim more than is known."""
    return float(math.floor(value * 10**decimals + _BINARY_NOISE) / 10**decimals)


def _ends(found: Estimate, decimals: int | None) -> str:
    to = " to " if found.low < 0 else "–"
    return f" ({number(found.low, decimals)}{to}{number(found.high, decimals)})"


def _symbols(found: Estimate) -> str:
    marks = {
        TIMED_OUT: found.timed_out,
        UNPROVED: found.unproved,
        INTERRUPTED: found.interrupted,
        SET_PROVED: found.set_proved,
    }
    text = "".join(symbol for symbol, applies in marks.items() if applies)
    return f"{text} (no bound)" if found.at_least and found.at_most else text


def _bound(found: Estimate, decimals: int) -> str:
    if math.isnan(found.bound):
        return ""
    return f" [≥ {number(_floor(found.bound, decimals), decimals)}]"


def _share(found: Estimate) -> str:
    return "" if found.complete else f" ({found.used} of {found.asked})"


_MARK_NOTES: dict[str, Callable[[Estimate], bool]] = {
    f"{TIMED_OUT} The time limit ended at least one of the runs.": lambda found: found.timed_out,
    f"{UNPROVED} At least one run stopped short of a proof.": lambda found: found.unproved,
    f"{INTERRUPTED} At least one run was interrupted.": lambda found: found.interrupted,
    f"{SET_PROVED} Proved least over a preselected, grown or given set of cycles, which may lack "
    "the optimum.": lambda found: found.set_proved,
    "≥ or ≤: a bound, since the stopped runs would have taken longer.": lambda found: (
        found.at_least != found.at_most
    ),
    "(no bound): runs were stopped on both sides.": lambda found: found.at_least and found.at_most,
    "[≥ b]: the optimum's {stat} is proved to be at least b.": lambda found: found.bound >= 0,
    "(n of N): only n of the N seeds gave a {noun} with this value, and the {stat} is over "
    "those.": lambda found: not found.complete,
    "(a–b): an interval that ends where the possible values do.": lambda found: found.clipped,
    f"{ROUGH} Rough: a run's interval cannot be trusted, as when it blocked fewer than "
    f"{FEW_BLOCKED} requests.": lambda found: found.rough,
    f"{NONE_BLOCKED.capitalize()}: no counted request was blocked{{where}}, which does not show "
    "that the blocking is 0.": lambda found: found.none_blocked,
}


def mark_notes(estimates: Iterable[Estimate], kind: TaskKind = DESIGN) -> list[str]:
    """A sentence for each mark that the estimates carry."""
    shown = list(estimates)
    where = " on most seeds" if shown and shown[0].stat == "median" else ""
    return [
        note.format(stat=shown[0].stat, noun=kind.noun, where=where)
        for note, applies in _MARK_NOTES.items()
        if any(map(applies, shown))
    ]


def averaging(cells: Sequence[Cell], stat: str = "mean", column: str = "") -> str:
    """The sentence that says what a figure's points or a table's entries of ``column`` are."""
    single = [cell for cell in cells if len(values_of(cell, column) or cell.runs) == 1]
    has_own = stat == "mean" and any(cell.quantity(column).interval for cell in single)
    if all(len(cell.runs) == 1 for cell in cells):
        interval = "with its own 95% interval" if has_own else "so it has no interval"
        return f"Each value is a single run, {interval}."
    if stat == "median":
        return f"Medians over {seeds_text(cells)}, with the quartiles."
    own = " A single run has its own interval." if has_own else ""
    return f"Means over {seeds_text(cells)}, with 95% t intervals.{own}"
