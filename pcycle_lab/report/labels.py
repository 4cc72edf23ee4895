"""Settings and estimates in words. All of it is plain text, escaped only where it is written."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pcycle_lab.report.cells import LIMITS, NETWORK_KEY, Cell, is_number
from pcycle_lab.report.stats import Estimate

NOTHING = "–"
TIMED_OUT, UNPROVED, FULL_ILP = "†", "‡", "§"

USUAL = {
    "max_length_km": None,
    "max_hops": None,
    "traffic.max_lightpaths": 10,
    "traffic.symmetric": False,
    "method.disjoint": False,
    "method.count": 500,
    "method.directed": False,
    "model.mode": "unidirectional",
    "model.cost": "unit",
    "model.conversion": "full",
    "model.capacity": "report",
    "wavelengths": 64,
    "fibres_requested": "auto",
    "gap_target": 0,
}
"""Values that go without saying, unless the setting was swept."""

_ALWAYS_SAID = ("network", "network.nodes", "network.spans", "traffic", "traffic.hub", "method")

_METHODS = {"ilp": "ILP", "er": "ER", "ts": "TS", "ae": "AE", "colgen": "Colgen", "joint": "Joint"}

# Each setting's heading, and the phrase that states a value of it.
_WORDS = {
    "network": ("Network", "{}"),
    "traffic": ("Traffic", "{} traffic"),
    "method": ("Method", "{}"),
    "seed": ("Seed", "seed {}"),
    "max_length_km": ("Cycle length limit (km)", "cycles ≤ {} km"),
    "max_hops": ("Cycle hop limit", "cycles ≤ {} hops"),
    NETWORK_KEY: ("Network key", "network={}"),
    "network.path": ("Network file", "{}"),
    "network.digest": ("Network digest", "network digest {}"),
    "network.nodes": ("Nodes", "{} nodes"),
    "network.spans": ("Spans", "{} spans"),
    "network.seed": ("Network seed", "network seed {}"),
    "traffic.max_lightpaths": ("Most lightpaths a pair", "up to {} lightpaths a pair"),
    "traffic.hub": ("Hub", "hub {}"),
    "traffic.path": ("Traffic file", "{}"),
    "traffic.digest": ("Traffic digest", "traffic digest {}"),
    "method.count": ("Preselected cycles", "{} cycles"),
    "model.mode": ("Mode", "{}"),
    "model.cost": ("Span cost", "{} cost"),
    "model.conversion": ("Conversion", "conversion {}"),
    "model.capacity": ("Capacity", "capacity {}"),
    "wavelengths": ("Wavelengths a fibre", "{} wavelengths"),
    "fibres_requested": ("Fibres", "fibres {}"),
    "solver": ("Solver", "{}"),
    "time_limit_s": ("Time limit (s)", "{} s limit"),
    "gap_target": ("Target gap (fraction)", "target gap {}"),
}

_PHRASES = {
    ("max_length_km", None): "no length limit",
    ("max_hops", None): "no hop limit",
    ("traffic", "working"): "given working units",
    ("traffic", "file"): "demands from a file",
    ("traffic.symmetric", True): "symmetric",
    ("traffic.symmetric", False): "asymmetric",
    ("method.directed", True): "directed",
    ("method.directed", False): "undirected",
    ("method.disjoint", True): "disjoint steps",
    ("method.disjoint", False): "single steps",
    ("model.conversion", "none"): "no conversion",
    ("model.conversion", "full"): "full conversion",
    ("model.capacity", "report"): "capacity reported",
    ("model.capacity", "enforce"): "capacity enforced",
    ("fibres_requested", "1"): "1 fibre",
}


def heading(setting: str) -> str:
    return _WORDS[setting][0] if setting in _WORDS else setting


def value_text(setting: str, value: Any) -> str:
    """A value as it reads under its heading."""
    if value is None:
        return "no limit" if setting in LIMITS else NOTHING
    if setting == "method":
        return _METHODS.get(value, str(value))
    if setting.endswith(".digest"):
        return str(value)[:8]
    if is_number(value) and not setting.endswith("seed"):
        return f"{value:,.12g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def describe(settings: Mapping[str, Any]) -> str:
    """Settings as a phrase, such as "TS, 100 cycles". Those without a meaning are left out."""
    return ", ".join(filter(None, (_phrase(name, value) for name, value in settings.items())))


def _phrase(setting: str, value: Any) -> str:
    if (setting, value) in _PHRASES:
        return _PHRASES[setting, value]
    if value is None:
        return ""
    text = value_text(setting, value)
    return _WORDS[setting][1].format(text) if setting in _WORDS else f"{setting}={text}"


def context(cells: Sequence[Cell], said: Iterable[str] = (), unsaid: Iterable[str] = ()) -> str:
    """What the cells share: network, traffic, anything unusual, and the settings in ``said``."""
    wanted, unwanted = {*said, *_ALWAYS_SAID}, set(unsaid)
    shared = {}
    for name in cells[0].settings:
        values = {cell[name] for cell in cells}
        meant = values if name in LIMITS else values - {None}
        if len(meant) == 1 and name not in unwanted:
            (value,) = meant
            if name in wanted or value != USUAL.get(name, value):
                shared[name] = value
    return describe(shared)


def number(value: float, decimals: int | None, *, signed: bool = False) -> str:
    """A rounded number; three significant digits if ``decimals`` is None."""
    if not math.isfinite(value):
        return NOTHING if math.isnan(value) else "∞"
    places = _decimals_for(value) if decimals is None else decimals
    text = f"{abs(value):,.{places}f}"
    if round(value, places) == 0:
        return text
    return "−" + text if value < 0 else "+" * signed + text


def _decimals_for(value: float) -> int:
    return max(0, 2 - math.floor(math.log10(abs(value)))) if value else 0


def estimate_text(found: Estimate, decimals: int | None, *, signed: bool = False) -> str:
    """Such as "36.5 ± 1.2† (9 of 10)"."""
    if decimals is None and found.used:
        decimals = _decimals_for(found.mean or (found.margin if found.used > 1 else 0))
    margin = f" ± {number(found.margin, decimals)}" if found.used > 1 else ""
    return number(found.mean, decimals, signed=signed) + margin + _marks(found)


def ratio_text(found: Estimate) -> str:
    """Such as "312× (201–485)": the interval of a geometric mean is not symmetric."""
    interval = f" ({number(found.low, None)}–{number(found.high, None)})" * (found.used > 1)
    return number(found.mean, None) + "×" * bool(found.used) + interval + _marks(found)


def _marks(found: Estimate) -> str:
    share = "" if found.complete else f" ({found.used} of {found.asked})"
    return TIMED_OUT * found.timed_out + UNPROVED * found.unproved + share


def mark_notes(estimates: Iterable[Estimate]) -> list[str]:
    """A sentence for each mark that the estimates carry."""
    shown = list(estimates)
    notes = {
        f"{TIMED_OUT} The time limit ended at least one of the runs.": any(
            found.timed_out for found in shown
        ),
        f"{UNPROVED} At least one ILP stopped short of a proof.": any(
            found.unproved for found in shown
        ),
        "(n of N): only n of the N seeds gave a design with this value, and the mean is over "
        "those.": not all(found.complete for found in shown),
    }
    return [note for note, applies in notes.items() if applies]


def seeds_text(cells: Iterable[Cell]) -> str:
    counts = sorted({len(cell.runs) for cell in cells})
    return counted(counts[0], "seed") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} seeds"


def averaging(cells: Sequence[Cell]) -> str:
    """The sentence that says what a figure's points or a table's entries are."""
    if all(len(cell.runs) == 1 for cell in cells):
        return "Each value is a single run, so it has no interval."
    return f"Means over {seeds_text(cells)}, with 95% t intervals."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Iterable[str]) -> str:
    """Such as "a, b and c"; with semicolons if a name has a comma of its own."""
    distinct = list(dict.fromkeys(names))
    if any(", " in name for name in distinct):
        return "; ".join(distinct)
    return " and ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))


def sentence(phrase: str) -> str:
    """A phrase with its full stop. Its first letter stays: it may start a user's name."""
    return f"{phrase}." if phrase else ""
