"""Settings in words. All of it is plain text, escaped only where it is written."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from types import MappingProxyType
from typing import Any

from pcycle_lab.errors import counted
from pcycle_lab.files.rows import FOLDER
from pcycle_lab.model.kinds import DESIGN, SETTINGS, TaskKind
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.setting import Setting
from pcycle_lab.report.analysis.cells import LIMITS, NETWORK_KEY, Cell, belongs_to_method
from pcycle_lab.report.analysis.sweeps import contender, is_number

Renames = Mapping[str, str]
"""A user's own words, by the setting, value or text of ours that each replaces."""

NO_RENAMES: Renames = MappingProxyType({})

NOTHING = "–"

_OBJECTIVES = {
    "spare_units": "spare units",
    "spare_km": "spare unit·km",
    "total_units": "total units",
    "total_km": "total unit·km",
}


def _worded(heading: str, phrase: str) -> Setting:
    return Setting(None, "", heading=heading, phrase=phrase, told="swept")


_DECLARED = {
    **{one.column: one for one in SETTINGS.values() if one.column},
    # What cells have as settings too, though no key gives it.
    **{f"{g}.digest": _worded(f"{g.capitalize()} digest", f"{g} digest {{}}") for g in PARTS},
    "objective": _worded("Objective", "minimising {}"),
    FOLDER: _worded("Folder", "{}"),
    NETWORK_KEY: _worded("Network key", "network={}"),
}
_OWN_KEY = _worded("", "")


@cache
def usual_values(kind: TaskKind) -> dict[str, Any]:
    """Values that go without saying, unless the setting was swept."""
    usual = {}
    for key, one in kind.settings.items():
        if one.column and one.told == "unusual":
            # A default that follows from other keys is null, and then a design's is the usual one.
            default = SETTINGS[key].default if one.default is None else one.default
            usual[one.column] = bool(default) if one.kind == "bool" else default
    return usual


USUAL = usual_values(DESIGN)


def heading(setting: str, renames: Renames = NO_RENAMES) -> str:
    """A setting's name on an axis or above a column. One's own keys keep their names."""
    return renamed(renames, setting, _DECLARED.get(setting, _OWN_KEY).heading or setting)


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
    if setting == "objective":
        return str(value), _OBJECTIVES.get(value, str(value))
    part = PARTS.get(setting, {}).get(value)
    return str(value), (part and part.label) or str(value)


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
    declared, part = _DECLARED.get(setting, _OWN_KEY), PARTS.get(setting, {}).get(value)
    if special := part.phrase if part else declared.phrases.get(value):
        return renamed(renames, typed, special)
    text = renamed(renames, typed, shown)
    if declared.heading:
        return renamed(renames, declared.phrase.format(text))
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
    kind = cells[0].kind
    always = (one.column for one in kind.settings.values() if one.told == "always")
    wanted, unwanted = {*said, *always}, set(unsaid)
    shared: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, value in _shared_settings(cells).items():
        is_unusual = value != usual_values(kind).get(name, value)
        if name not in unwanted and (name in wanted or is_unusual):
            some = _only_methods_with(cells, name, renames) or _only_spectrum(cells, name, renames)
            shared[some][name] = value
    words = suited_words(cells, renames)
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
    name = contender(cells)
    methods = [cell[name] for cell in cells if cell[setting] is not None]
    all_have_it = all(cell[name] in methods for cell in cells)
    if all_have_it or not belongs_to_method(setting, cells[0].kind):
        return ""
    return listed(value_text(name, method, renames) for method in methods)


def _only_spectrum(cells: Sequence[Cell], setting: str, renames: Renames) -> str:
    """The spectrum that has this setting, in words, if the cells have another too."""
    having = {cell["spectrum"] for cell in cells if cell[setting] is not None}
    if len(having) != 1 or all(cell["spectrum"] in having for cell in cells):
        return ""
    return describe({"spectrum": having.pop()}, renames)


def suited_words(cells: Sequence[Cell], renames: Renames) -> Renames:
    """``renames``, and the words that these cells call for in place of a p-cycle design's.

    Those are the headings of another kind, or limits without "cycle" if some scheme has none.
    """
    if cells and cells[0].kind is not DESIGN:
        own = ((heading(key), one.heading) for key, one in cells[0].kind.settings.items())
        return {**{usual: text for usual, text in own if text not in ("", usual)}, **renames}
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


def listed(names: Iterable[str]) -> str:
    """Such as "a, b and c"; with semicolons if a name has a comma of its own."""
    distinct = list(dict.fromkeys(names))
    if any(", " in name for name in distinct):
        return "; ".join(distinct)
    return " and ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))


def sentence(phrase: str) -> str:
    """A phrase with its full stop. Its first letter stays: it may start a user's name."""
    return f"{phrase}." if phrase else ""
