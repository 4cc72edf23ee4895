"""p-Cycles and rings as schemes: the model's variants become the problems that methods get."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pcycle_lab.errors import some
from pcycle_lab.model.design import Design, PCycle, Working
from pcycle_lab.model.method import Outcome
from pcycle_lab.schemes.pcycle.candidates import from_first_name
from pcycle_lab.schemes.pcycle.coverage import covered_spans, why_uncovered
from pcycle_lab.schemes.pcycle.problem import Problem
from pcycle_lab.schemes.question import Instance, Layer


class CoveringQuestion:
    """Which copies of which cycles protect every working unit at the least cost?

    There is one covering problem, or without conversion one for each wavelength in use.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._scheme = instance, instance.scheme
        topology, load, model = instance.topology, instance.load, instance.model
        whole = Problem(
            topology,
            load.units[0],
            topology.unit_cost(model.cost),
            instance.limits,
            instance.candidates.cycles,
            arcs_per_row=2 if model.bidirectional else 1,
            capacity=instance.limits.wavelength_capacity or instance.limits.arc_capacity,
            working_capacity=instance.working_capacity,
            paths=load.paths[0] if load.paths and instance.reroutes else Counter(),
            protects_straddling=self._scheme.anatomy.straddling,
            scheme=self._scheme.name,
            candidates_are_all=instance.candidates.are_all,
        )
        self._posed: dict[Layer, Problem] = {None: whole}
        if model.conversion == "none":
            self._posed = {
                wavelength: replace(whole, working=units)
                for wavelength, units in enumerate(load.units)
                if units.any()
            }
        # The large arrays are copied once for the run, and not again for each wavelength.
        self._lent = whole.with_own_arrays()

    @property
    def layers(self) -> list[Layer]:
        """The whole network, or the wavelengths that carry a lightpath."""
        return list(self._posed)

    def is_empty(self, layer: Layer) -> bool:
        """Whether it has no unit to protect and no lightpath to reroute."""
        return not (self._posed[layer].need.any() or self._posed[layer].paths)

    def obstacle(self) -> Outcome | None:
        """A loaded span that no allowed cycle protects, or that none of the candidates does."""
        instance, straddling = self._instance, self._scheme.anatomy.straddling
        topology, candidates = instance.topology, instance.candidates
        loaded_arcs = instance.load.units.any(axis=0) & ~topology.on_bridge
        loaded = loaded_arcs.reshape(-1, 2).any(axis=1)
        full_list = candidates.cycles if candidates.are_all else None
        if message := why_uncovered(topology, instance.limits, loaded, full_list, straddling):
            return Outcome(infeasible=True, message=message)
        if candidates.are_all or candidates.cycles is None:
            return None
        missed = np.flatnonzero(loaded & ~covered_spans(topology, candidates.cycles, straddling))
        if not len(missed):
            return None
        names = some((str(topology.network.spans[span]) for span in missed), most=20)
        return Outcome(
            message=f"None of the {len(candidates.cycles):,} candidates within the limits "
            f"protects {names}. Add a cycle that does, or use cycles=all."
        )

    def problem(self, layer: Layer) -> Problem:
        """A new object each time, so that the matrices which a method builds are freed with it."""
        working, unit_cost = self._posed[layer].working, self._posed[layer].unit_cost
        return replace(self._lent, working=working.copy(), unit_cost=unit_cost.copy())

    def cost(self, layer: Layer, outcome: Outcome) -> float:
        """Spare capacity, plus working capacity if the method chose that too."""
        return self._posed[layer].cost_of(outcome)

    def round_up(self, layer: Layer, bound: float) -> float:
        """Where all costs are multiples of a whole number, so is the bound."""
        return self._posed[layer].round_up(bound)

    def design(self, outcomes: Mapping[Layer, Outcome]) -> Design:
        """The working units and the cycles of every layer, each cycle under one spelling."""
        instance = self._instance
        network = instance.topology.network
        working: list[Working] = []
        cycles: list[PCycle] = []
        for layer, posed in self._posed.items():
            outcome = outcomes[layer]
            units = outcome.working
            if units is None:
                units = dict(zip(network.arcs, posed.working.tolist(), strict=True))
            working += [Working(*arc, int(n), layer) for arc, n in units.items() if n]
            cycles += self._merged(outcome.cycles or {}, layer)
        return Design(
            network,
            tuple(working),
            tuple(cycles),
            instance.model.mode,
            network.bridges,
            instance.limits,
            scheme=self._scheme.name,
        )

    def _merged(self, taken: Mapping[tuple[str, ...], int], layer: Layer) -> list[PCycle]:
        """The most copies come first. A version 2 design lists both directions of each cycle."""
        listed_once = self._scheme.anatomy.version == 1
        copies: Counter[tuple[str, ...]] = Counter()
        for nodes, count in taken.items():
            ways = (nodes, nodes[::-1]) if self._instance.model.bidirectional else (nodes,)
            plain_count = count.item() if isinstance(count, np.generic) else count
            spellings = sorted(map(from_first_name, ways))
            for spelling in spellings[:1] if listed_once else spellings:
                copies[spelling] += plain_count
        ranked = sorted(copies.items(), key=lambda item: (-item[1], item[0]))
        return [PCycle(nodes, count, layer) for nodes, count in ranked if count]
