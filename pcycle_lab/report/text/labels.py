"""Settings and estimates in words. All of it is plain text, escaped only where it is written."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from pcycle_lab.report.analysis.cells import FOLDER, LIMITS, NETWORK_KEY, Cell, belongs_to_method
from pcycle_lab.report.analysis.stats import Estimate
from pcycle_lab.report.analysis.sweeps import is_number

Renames = Mapping[str, str]
"""A user's own words, by the setting, value or text of ours that each replaces."""

NO_RENAMES: Renames = MappingProxyType({})

NOTHING = "–"
TIMED_OUT, UNPROVED, INTERRUPTED = "†", "‡", "¶"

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
    "protection_fibres": 0,
    "gap_target": 0,
    "scheme": "pcycle",
    "failures": "spans",
    "routing": "free_capacity",
    "cycles": "all",
    "network.shape": "geographic",
    "traffic.scale": 1,
    "traffic.lightpaths": 1,
    "method.share": None,
    "method.cover": False,
    "method.engine": "pulp",
}
"""Values that go without saying, unless the setting was swept."""

_ALWAYS_SAID = ("network", "network.nodes", "network.spans", "traffic", "traffic.hub", "method")

# The values that readers know by another name than the config's.
_NAMES = {
    "method": {
        "ilp": "ILP",
        "er": "ER",
        "ts": "TS",
        "ae": "AE",
        "greedy": "Greedy",
        "colgen": "Colgen",
        "joint": "Joint",
    },
    "scheme": {
        "pcycle": "p-Cycles",
        "ring": "Rings",
        "span": "Span restoration",
        "dedicated": "Dedicated path",
        "shared": "Shared path",
        "fipp": "FIPP",
    },
    "failures": {"spans": "span cuts", "nodes": "node failures", "groups": "shared risks"},
    "routing": {"free_capacity": "free capacity"},
    "objective": {
        "spare_units": "spare units",
        "spare_km": "spare unit·km",
        "total_units": "total units",
        "total_km": "total unit·km",
    },
}

# Each setting's heading, and the phrase that states a value of it.
_WORDS = {
    "network": ("Network", "{}"),
    "traffic": ("Traffic", "{} traffic"),
    "method": ("Method", "{}"),
    "scheme": ("Scheme", "{}"),
    "failures": ("Failures", "{}"),
    "routing": ("Routing", "routed by {}"),
    "cycles": ("Candidates", "{} cycles"),
    "objective": ("Objective", "minimising {}"),
    FOLDER: ("Folder", "{}"),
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
    "traffic.scale": ("Traffic scale", "demands × {}"),
    "traffic.lightpaths": ("Lightpaths a pair", "{} lightpaths a pair"),
    "traffic.total": ("Lightpaths in all", "{} lightpaths"),
    "network.shape": ("Shape", "{} shape"),
    "failures.path": ("Risk groups file", "{}"),
    "cycles.path": ("Cycles file", "{}"),
    "method.count": ("Preselected cycles", "{} cycles"),
    "method.share": ("Preselected share", "share {}"),
    "method.engine": ("Engine", "{} engine"),
    "model.mode": ("Mode", "{}"),
    "model.cost": ("Span cost", "{} cost"),
    "model.conversion": ("Conversion", "conversion {}"),
    "model.capacity": ("Capacity", "capacity {}"),
    "wavelengths": ("Wavelengths a fibre", "{} wavelengths"),
    "fibres_requested": ("Fibres", "fibres {}"),
    "protection_fibres": ("Fibres kept for protection", "protection fibres {}"),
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
    ("method.cover", True): "with cover",
    ("method.cover", False): "without cover",
    ("cycles", "grow"): "grown cycles",
    ("cycles", "file"): "cycles from a file",
    ("fibres_requested", "1"): "1 fibre",
}


def heading(setting: str, renames: Renames = NO_RENAMES) -> str:
    """A setting's name on an axis or above a column. One's own keys keep their names."""
    ours = _WORDS[setting][0] if setting in _WORDS else setting
    return renamed(renames, setting, ours)


def value_text(setting: str, value: Any, renames: Renames = NO_RENAMES) -> str:
    """A value as it reads under its heading."""
    return renamed(renames, *spellings(setting, value))


def spellings(setting: str, value: Any) -> tuple[str, str]:
    """A value as a user types it, and as we show it."""
    if value is None:
        return "null", "no limit" if setting in LIMITS else NOTHING
    if isinstance(value, bool):
        return str(value).lower(), str(value).lower()
    if is_number(value) and not setting.endswith("seed"):
        return f"{value:.12g}", f"{value:,.12g}"
    if setting.endswith(".digest"):
        return str(value), str(value)[:8]
    return str(value), _NAMES.get(setting, {}).get(value, str(value))


def renamed(renames: Renames, *names: str) -> str:
    """The user's word for any of the names of one thing, or else the last of them."""
    return next((renames[name] for name in names if name in renames), names[-1])


def describe(settings: Mapping[str, Any], renames: Renames = NO_RENAMES) -> str:
    """Settings as a phrase, such as "TS, 100 cycles". Those without a meaning are left out."""
    phrases = (_phrase(name, value, renames) for name, value in settings.items())
    return renamed(renames, ", ".join(filter(None, phrases)))


def _phrase(setting: str, value: Any, renames: Renames) -> str:
    if value is None and setting not in LIMITS:
        return ""
    typed, shown = spellings(setting, value)
    if (setting, value) in _PHRASES:
        return renamed(renames, typed, _PHRASES[setting, value])
    text = renamed(renames, typed, shown)
    if setting in _WORDS:
        return renamed(renames, _WORDS[setting][1].format(text))
    return renamed(renames, f"{heading(setting, renames)}={text}")


def context(
    cells: Sequence[Cell],
    said: Iterable[str] = (),
    unsaid: Iterable[str] = (),
    renames: Renames = NO_RENAMES,
) -> str:
    """What the cells share: network, traffic, anything unusual, and the settings in ``said``.

    An option that only some of the methods have comes last, as in "COST239 (TS: 100 cycles)".
    """
    wanted, unwanted = {*said, *_ALWAYS_SAID}, set(unsaid)
    shared: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, value in _shared_settings(cells).items():
        is_unusual = value != USUAL.get(name, value)
        if name not in unwanted and (name in wanted or is_unusual):
            shared[_only_methods_with(cells, name, renames)][name] = value
    words = with_limit_words(cells, renames)
    of_all = describe(shared.pop("", {}), words)
    of_some = "; ".join(f"{methods}: {describe(own, words)}" for methods, own in shared.items())
    return f"{of_all} ({of_some})" if of_all and of_some else of_all or of_some


def _shared_settings(cells: Sequence[Cell]) -> dict[str, Any]:
    """The settings on which all cells that have them agree. For a limit, None is a value too."""
    shared = {}
    for name in cells[0].settings:
        values = {cell[name] for cell in cells}
        meant = values if name in LIMITS else values - {None}
        if len(meant) == 1:
            shared[name] = meant.pop()
    return shared


def _only_methods_with(cells: Sequence[Cell], setting: str, renames: Renames) -> str:
    """The methods that have this option, in words. It is empty unless some method lacks it."""
    methods = [cell["method"] for cell in cells if cell[setting] is not None]
    if not belongs_to_method(setting) or all(cell["method"] in methods for cell in cells):
        return ""
    return listed(value_text("method", method, renames) for method in methods)


def with_limit_words(cells: Sequence[Cell], renames: Renames) -> Renames:
    """``renames``, and words for the limits that leave out "cycle" if some scheme has none."""
    if all(cell["cycles"] is not None or cell["scheme"] is None for cell in cells):
        return renames
    ours = {heading("max_hops"): "Hop limit", heading("max_length_km"): "Length limit (km)"}
    for phrase in {describe({name: cell[name]}) for cell in cells for name in LIMITS}:
        ours[phrase] = phrase.replace("cycles ≤", "at most")
    return {**ours, **renames}


def as_title(phrase: str, cells: Sequence[Cell], renames: Renames = NO_RENAMES) -> str:
    """The phrase with a capital first letter, unless it begins with a name that a user chose."""
    chosen = {cell[name] for cell in cells for name in ("network", "method", FOLDER)}
    names = tuple(filter(None, [*chosen, *renames.values()]))
    is_word = phrase.partition(" ")[0].removesuffix(",").isalpha()
    return phrase[0].upper() + phrase[1:] if is_word and not phrase.startswith(names) else phrase


def number(value: float, decimals: int | None, *, signed: bool = False) -> str:
    """A rounded number; three significant digits if ``decimals`` is None."""
    if not math.isfinite(value):
        return NOTHING if math.isnan(value) else "∞"
    places = _decimals_for(value) if decimals is None else decimals
    text = f"{abs(value):,.{places}f}"
    if round(value, places) == 0:
        return text
    if value < 0:
        return f"−{text}"
    return f"+{text}" if signed else text


def _decimals_for(value: float) -> int:
    return max(0, 2 - math.floor(math.log10(abs(value)))) if value else 0


def estimate_text(found: Estimate, decimals: int | None, *, signed: bool = False) -> str:
    """Such as "36.5 ± 1.2† [≥ 36.1] (9 of 10)", or "5.0 (0.0–17.7)" if the interval is clipped."""
    if decimals is None:
        size = found.mean or found.margin
        decimals = _decimals_for(size) if math.isfinite(size) else 0
    text = number(found.mean, decimals, signed=signed)
    if found.clipped:
        text += _interval(found, decimals)
    elif found.used > 1:
        text += f" ± {number(found.margin, decimals)}"
    return text + _symbols(found) + _bound(found, decimals) + _share(found)


def ratio_text(found: Estimate) -> str:
    """Such as "312× (201–485)": the interval of a geometric mean is not symmetric."""
    text = f"{number(found.mean, None)}×" if found.used else NOTHING
    if found.used > 1:
        text += _interval(found, None)
    return text + _symbols(found) + _share(found)


def _interval(found: Estimate, decimals: int | None) -> str:
    return f" ({number(found.low, decimals)}–{number(found.high, decimals)})"


def _symbols(found: Estimate) -> str:
    marks = {TIMED_OUT: found.timed_out, UNPROVED: found.unproved, INTERRUPTED: found.interrupted}
    return "".join(symbol for symbol, applies in marks.items() if applies)


def _bound(found: Estimate, decimals: int) -> str:
    if math.isnan(found.bound):
        return ""
    # Rounding up would claim more than was proved. The small term only undoes binary noise.
    floored = math.floor(found.bound * 10**decimals + 1e-6) / 10**decimals
    return f" [≥ {number(floored, decimals)}]"


def _share(found: Estimate) -> str:
    return "" if found.complete else f" ({found.used} of {found.asked})"


_MARK_NOTES: dict[str, Callable[[Estimate], bool]] = {
    f"{TIMED_OUT} The time limit ended at least one of the runs.": lambda found: found.timed_out,
    f"{UNPROVED} At least one run stopped short of a proof.": lambda found: found.unproved,
    f"{INTERRUPTED} At least one run was interrupted.": lambda found: found.interrupted,
    "[≥ b]: the optimum's mean is proved to be at least b.": lambda found: found.bound >= 0,
    "(n of N): only n of the N seeds gave a design with this value, and the mean is over "
    "those.": lambda found: not found.complete,
    "(a–b): an interval that ends where the possible values do.": lambda found: found.clipped,
}


def mark_notes(estimates: Iterable[Estimate]) -> list[str]:
    """A sentence for each mark that the estimates carry."""
    shown = list(estimates)
    return [note for note, applies in _MARK_NOTES.items() if any(map(applies, shown))]


def seeds_text(cells: Iterable[Cell]) -> str:
    """Such as "10 seeds", or "3 to 10 seeds" if the cells differ."""
    counts = sorted({len(cell.runs) for cell in cells})
    return counted(counts[0], "seed") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} seeds"


def averaging(cells: Sequence[Cell]) -> str:
    """The sentence that says what a figure's points or a table's entries are."""
    if all(len(cell.runs) == 1 for cell in cells):
        return "Each value is a single run, so it has no interval."
    return f"Means over {seeds_text(cells)}, with 95% t intervals."


def counted(count: int, noun: str) -> str:
    """Such as "1 run" or "1,200 runs"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Iterable[str]) -> str:
    """Such as "a, b and c"; with semicolons if a name has a comma of its own."""
    distinct = list(dict.fromkeys(names))
    if any(", " in name for name in distinct):
        return "; ".join(distinct)
    return " and ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))


def sentence(phrase: str) -> str:
    """A phrase with its full stop. Its first letter stays: it may start a user's name."""
    return f"{phrase}." if phrase else ""
