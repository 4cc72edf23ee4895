"""Settings in words. All of it is plain text, escaped only where it is written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from pcycle_lab.report.analysis.cells import FOLDER, LIMITS, NETWORK_KEY, Cell, belongs_to_method
from pcycle_lab.report.analysis.sweeps import is_number

Renames = Mapping[str, str]
"""A user's own words, by the setting, value or text of ours that each replaces."""

NO_RENAMES: Renames = MappingProxyType({})

NOTHING = "–"

USUAL = {
    "max_length_km": None,
    "max_hops": None,
    "traffic.max_lightpaths": 10,
    "traffic.symmetric": False,
    "method.disjoint": False,
    "method.weighted": False,
    "method.score_per": "cost",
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
    "method.score_per": ("Score divided by", "per {}"),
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
    ("method.weighted", True): "weighted",
    ("method.weighted", False): "unweighted",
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


def seeds_text(cells: Iterable[Cell]) -> str:
    """Such as "10 seeds", or "3 to 10 seeds" if the cells differ."""
    counts = sorted({len(cell.runs) for cell in cells})
    return counted(counts[0], "seed") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} seeds"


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
