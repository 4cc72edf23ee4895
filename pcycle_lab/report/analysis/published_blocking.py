"""Our blocking beside published values, for the runs that have the published settings."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pcycle_lab.model.setting import Setting
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell

DEVIATIONS = 2
"""Ours agrees if it lies within this many of the published standard deviations."""

LOAD = "load_erlang"

# These say how well the blocking is measured, and not which blocking it is.
_OF_THE_MEASUREMENT = ("requests", "warmup", "precision", "measure_memory")


@dataclass(frozen=True)
class PublishedPoint:
    """A published blocking and its standard deviation, both in %, and our cell of that setting."""

    setting: str
    blocking: float
    sd: float
    cell: Cell

    @property
    def ours(self) -> stats.Estimate:
        """Our blocking, in %."""
        return stats.mean(self.cell, "blocking")

    @property
    def deviations(self) -> float:
        """Ours less the published value, in its standard deviations. NaN if ours is unknown."""
        return (self.ours.value - self.blocking) / self.sd

    @property
    def agrees(self) -> bool | None:
        """The verdict, which is None if we have no value."""
        if not self.ours.has_value:
            return None
        distance = abs(self.deviations)
        return distance <= DEVIATIONS or stats.is_tie(distance, DEVIATIONS)

    @property
    def is_close_call(self) -> bool:
        """Whether our own interval reaches the other side of the rule."""
        edges = (self.blocking + side * DEVIATIONS * self.sd for side in (-1, 1))
        return any(self.ours.low < edge < self.ours.high for edge in edges)


def published_points(cells: Sequence[Cell], curve: Mapping[str, Any]) -> list[PublishedPoint]:
    """The points of a published curve that were run, from the lowest load on."""
    keys = curve["keys"]
    values = zip(keys[LOAD], curve["blocking_pct"], curve["sd_pct"], strict=True)
    return [
        PublishedPoint(curve["setting"], blocking, sd, cell)
        for load, blocking, sd in values
        for cell in cells
        if _has_just(cell, {**keys, LOAD: load})
    ]


def _has_just(cell: Cell, keys: Mapping[str, Any]) -> bool:
    """Whether the cell has these keys, and every other at its default or without a meaning."""
    found = {**cell.settings, "network": cell[NETWORK_KEY]}
    defaults = {key: _recorded(one) for key, one in cell.kind.settings.items() if one.column}
    defaults["model.conversion"] = "none" if cell["spectrum"] == "slots" else "full"
    others = defaults.keys() - keys.keys() - {*_OF_THE_MEASUREMENT}
    return all(found.get(key) == keys[key] for key in keys) and all(
        found.get(key) in (None, defaults[key]) for key in others
    )


def _recorded(setting: Setting) -> Any:
    """A setting's default, as a row has it."""
    if setting.typed_as == "table":
        return json.dumps(setting.default)
    return bool(setting.default) if setting.kind == "bool" else setting.default
