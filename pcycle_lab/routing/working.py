"""Working units that are stated for each arc, so that nothing is routed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.model.network import Arc, Network
from pcycle_lab.model.options import Model, Options, require_whole
from pcycle_lab.routing.load import Load
from pcycle_lab.traffic.demands import require_symmetric


@dataclass(frozen=True)
class WorkingUnits:
    """What stands in the place of traffic and routing for ``traffic=working``."""

    units: Mapping[Arc, int]

    def check(self, network: Network, model: Model) -> None:
        """Refuse units that lie on no span, and a model that needs more than units."""
        if model.conversion == "none":
            raise ClashError(
                "model.conversion=none does not work with traffic=working: units per arc do not "
                "say which lightpath keeps which wavelength. Give demands instead."
            )
        for (source, target), count in self.units.items():
            network.span(source, target)
            require_whole(f"The working units of {source}→{target}", count, least=0)
        if model.bidirectional:
            require_symmetric(self.units, "working units")

    def load(self, network: Network, options: Options) -> Load:
        """The units on the fibres that hold them. ``auto`` gives a power of two, as in routing."""
        units = np.array([[self.units.get(arc, 0) for arc in network.arcs]], np.int64)
        peak = int(units.max(initial=0))
        needed = max(1, -(-peak // options.wavelengths))
        if options.fibres == "auto":
            return Load(units, 2 ** (needed - 1).bit_length() + options.protection_fibres)
        if needed + options.protection_fibres > options.fibres:
            raise InputError(
                f"{'→'.join(network.arcs[int(units.argmax())])} has {peak} working units, more "
                f"than {options.capacity_keys} hold. Raise either, or use fibres=auto."
            )
        return Load(units, options.fibres)
