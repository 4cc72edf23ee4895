"""What an arc holds, and how much of it a request takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import is_number, require_whole
from pcycle_lab.model.parts.simulation import SlotKeys
from pcycle_lab.model.simulation_options import MAX_UNITS, SimulationOptions
from pcycle_lab.model.state import Modulation
from pcycle_lab.traffic.demands import exactly

MAX_GBPS = 100_000
MAX_MODULATIONS = 32
UNREACHED = -1
"""The modulation of a path that is too long for them all."""


@dataclass(frozen=True)
class LinkBand:
    """The units of a *link*, which is an arc, or in the bidirectional mode a span.

    A wavelength is a block of one unit, whatever the path, so it has the defaults here.
    ``modulations`` has the best first.
    """

    units: int
    conversion: bool
    bidirectional: bool
    elastic: bool = False
    guard: int = 0
    gbps: range = range(1, 2)
    modulations: tuple[Modulation, ...] = (Modulation(None, 1),)

    def widths(self) -> Ints:
        """A block's width by modulation and bit rate. One that exceeds the band does so by 1."""
        rates = [exactly(modulation.gbps) for modulation in self.modulations]
        return np.array(
            [
                [min(math.ceil(gbps / rate) + self.guard, self.units + 1) for gbps in self.gbps]
                for rate in rates
            ],
            np.int32,
        )

    def modulation_for(self, km: Floats) -> Ints:
        """For each length, the place of the best modulation that reaches."""
        rounded, best = np.round(km, 6), np.full(len(km), UNREACHED, np.int32)
        for place, (reach_km, _) in reversed(list(enumerate(self.modulations))):
            best[np.isfinite(km) if reach_km is None else rounded <= reach_km] = place
        return best


@dataclass(frozen=True)
class Wavelengths:
    """A fixed grid. Nodes convert unless the model says otherwise."""

    def band(self, options: SimulationOptions, network: Network) -> LinkBand:
        """The band of a run with these options."""
        model = options.model
        return LinkBand(
            options.wavelengths, model.conversion != "none", model.mode == "bidirectional"
        )


@dataclass(frozen=True)
class Slots(SlotKeys):
    """Elastic spectrum, in which a block's width follows its bit rate and its length."""

    def __post_init__(self) -> None:
        require_whole("spectrum.slots", self.slots, most=MAX_UNITS)
        require_whole("spectrum.guard", self.guard, least=0, most=MAX_UNITS)
        require_whole("spectrum.min_gbps", self.min_gbps, most=MAX_GBPS)
        require_whole("spectrum.max_gbps", self.max_gbps, most=MAX_GBPS)
        _best_first(self.modulations)

    def band(self, options: SimulationOptions, network: Network) -> LinkBand:
        """The band of a run with these options, or a ClashError."""
        if options.model.conversion == "full":
            raise ClashError(
                "model.conversion=full does not work with spectrum=slots, where a block is the "
                "same on each arc. Leave it out, or use spectrum=wavelengths."
            )
        if self.min_gbps > self.max_gbps:
            raise ClashError(
                f"spectrum.min_gbps={self.min_gbps} is above spectrum.max_gbps={self.max_gbps}."
            )
        network.require_lengths("spectrum=slots", bridges_too=True)
        return LinkBand(
            self.slots,
            conversion=False,
            bidirectional=options.model.mode == "bidirectional",
            elastic=True,
            guard=self.guard,
            gbps=range(self.min_gbps, self.max_gbps + 1),
            modulations=_best_first(self.modulations),
        )


def _best_first(table: Any) -> tuple[Modulation, ...]:
    if not (_is_list(table) and 0 < len(table) <= MAX_MODULATIONS and all(map(_is_row, table))):
        raise InputError(
            f"spectrum.modulations must list 1 to {MAX_MODULATIONS} pairs of a reach in km (null "
            "for any) and the Gb/s in one slot, both above 0, as in [[1000,50],[null,25]]. It is "
            f"{table!r:.80}."
        )
    rows = (Modulation(None if reach == math.inf else reach, gbps) for reach, gbps in table)
    return tuple(sorted(rows, key=lambda modulation: -modulation.gbps))


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)


def _is_row(row: Any) -> bool:
    if not _is_list(row) or len(row) != 2:
        return False
    numbers = row[1:] if row[0] in (None, math.inf) else row
    return all(is_number(number) and 0 < number < math.inf for number in numbers)
