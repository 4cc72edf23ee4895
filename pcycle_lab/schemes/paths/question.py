"""What the four schemes that protect with paths do alike, between the pipeline and a method."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pcycle_lab.errors import SolverError, some
from pcycle_lab.model.design import Design, Limits, Route, Spare, Working
from pcycle_lab.model.kernel import Flags, Ints
from pcycle_lab.model.method import Outcome
from pcycle_lab.schemes.paths.problem import BackupProblem, Backups
from pcycle_lab.schemes.question import Instance, Layer


class BackupQuestion(ABC):
    """Which backups protect every demand at the least cost? ``Question`` explains the methods."""

    def __init__(self, instance: Instance, posed: BackupProblem) -> None:
        self.instance, self.posed = instance, posed

    @abstractmethod
    def design_of(self, plan: Any) -> Design:
        """The design that a method's plan stands for."""

    @property
    def layers(self) -> list[Layer]:
        """Only the whole network, since nodes convert wavelengths."""
        return [None]

    def is_empty(self, layer: Layer) -> bool:
        """Whether no demand needs a backup."""
        return not self.posed.routes

    def obstacle(self) -> Outcome | None:
        """The demands whose every backup is over the limits, if there are any."""
        posed = self.posed
        if posed.limits == Limits():
            return None
        paths = posed.cheapest_paths()
        stuck = [route for route, path in zip(posed.routes, paths, strict=True) if not path]
        return beyond_limits("path", stuck, posed.limits) if stuck else None

    def problem(self, layer: Layer) -> BackupProblem:
        """A copy that shares no array with the problem by which outcomes are judged."""
        posed = self.posed
        return replace(
            posed,
            topology=posed.topology.copy(),
            unit_cost=posed.unit_cost.copy(),
            units=posed.units.copy(),
            hits=tuple(hits.copy() for hits in posed.hits),
            banned=posed.banned.copy(),
        )

    def cost(self, layer: Layer, outcome: Outcome) -> float:
        """The cost of the spare units."""
        return self.posed.cost_of(self._plan(outcome)) if outcome.has_design else math.inf

    def round_up(self, layer: Layer, bound: float) -> float:
        """Where all costs are multiples of a whole number, so is the bound."""
        return self.posed.round_up(bound)

    def design(self, outcomes: Mapping[Layer, Outcome]) -> Design:
        """The design of the one layer."""
        return self.design_of(self._plan(outcomes[None]))

    def bare_design(self, working: Mapping[tuple[str, str], int]) -> Design:
        """A design with these working units, and no protection yet."""
        instance, network = self.instance, self.instance.topology.network
        return Design(
            network,
            tuple(Working(*arc, working[arc]) for arc in network.arcs if working.get(arc)),
            cycles=(),
            mode=instance.model.mode,
            unprotected=network.bridges,
            limits=instance.limits,
            scheme=self.posed.scheme,
            failures=instance.failures,
        )

    def pooled_spare(self, backups: Backups) -> tuple[Spare, ...]:
        """The spare units that ``backups`` need on each arc."""
        units = self.posed.spare_for(backups)[self.posed.row_of_arc].tolist()
        arcs = self.instance.topology.network.arcs
        on_arcs = sorted(zip(arcs, units, strict=True))
        return tuple(Spare(*arc, count) for arc, count in on_arcs if count)

    def directions(self, path: Route) -> tuple[Route, ...]:
        """The path, and in the bidirectional mode its opposite too."""
        return (path, path[::-1]) if self.instance.model.bidirectional else (path,)

    def _plan(self, outcome: Outcome) -> Any:
        if outcome.plan is None and self.posed.routes:
            raise SolverError(
                f"A method for scheme={self.posed.scheme} must return its design as Outcome.plan."
            )
        return outcome.plan or ()


def backup_problem(
    instance: Instance,
    routes: tuple[Route, ...],
    units: Ints,
    hits: tuple[Ints, ...],
    failure_count: int,
    banned: Flags,
) -> BackupProblem:
    """The problem of these demands on the instance's network, under its limits and model."""
    topology, model = instance.topology, instance.model
    unit_cost, arcs_per_row = topology.unit_cost(model.cost), 2 if model.bidirectional else 1
    demands = routes, units, hits, failure_count, banned
    name, limits = instance.scheme.name, instance.limits
    return BackupProblem(name, topology, limits, unit_cost, arcs_per_row, *demands)


def beyond_limits(means: str, routes: Iterable[Route], limits: Limits) -> Outcome:
    """The proof that there is no design: no path or cycle within the limits protects ``routes``."""
    settings = []
    if limits.max_hops is not None:
        settings.append(f"max_hops={limits.max_hops}")
    if limits.max_length_km is not None:
        settings.append(f"max_length_km={limits.max_length_km:g}")
    names = some(("→".join(route) for route in routes), most=5)
    message = f"No {means} within {' and '.join(settings)} protects {names}. Raise the limit."
    return Outcome(infeasible=True, message=message)


def plain(count: Any) -> Any:
    """A NumPy number as Python's own, which a design file can hold."""
    return count.item() if isinstance(count, np.generic) else count
