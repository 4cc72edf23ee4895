"""A design's spare capacity under other demands."""

from argparse import Namespace
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from pcycle_lab.commands.reading_flags import read_options
from pcycle_lab.commands.what_if.as_in_the_run import node_order, options_for, routing_named
from pcycle_lab.formats import read_demands
from pcycle_lab.harness.store.stored_run import StoredRun, run_beside
from pcycle_lab.model.design import Design, Working
from pcycle_lab.model.kinds import SETTINGS
from pcycle_lab.model.kinds.design import counts_working_capacity
from pcycle_lab.model.network import Arc
from pcycle_lab.model.options import Model, Options
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.fitting import fit_into
from pcycle_lab.routing.load import Load, route
from pcycle_lab.traffic.demands import Demands
from pcycle_lab.traffic.given import from_volumes

_ROUTING_FLAGS = ("routing", "seed", "wavelengths", "fibres")


@dataclass
class Loaded:
    """A design under other demands.

    Attributes:
        notes: How the demands were read and routed.
        faults, unplanned: In a scheme that backs up whole lightpaths, those that the design does
            not have: a sentence for each pair of nodes, and their units on each protectable arc.
    """

    design: Design
    notes: list[str]
    faults: list[str] = field(default_factory=list)
    unplanned: Counter[Arc] = field(default_factory=Counter)


def with_demands(design: Design, arguments: Namespace) -> Loaded:
    """The design with the demands of ``--demands`` in place of its own traffic."""
    run = run_beside(arguments.design)
    demands, notes = _read(design, run, arguments)
    router = _Router(design, run, arguments)
    if design.anatomy.end_to_end:
        return _beside_the_planned(Loaded(design, notes), demands, router)
    if counts_working_capacity(run.row) and arguments.routing is None:
        both_ways = design.mode == "bidirectional"
        if units := fit_into(design.network, demands, design.working_by_arc(), both_ways=both_ways):
            notes.append("Routed within the working units for which the run's method chose routes.")
            working = tuple(Working(*arc, count) for arc, count in units.items())
            return Loaded(replace(design, working=working, lightpaths=()), notes)
        notes.append("The run's method chose the routes, and no way was found to fit into them.")
    load = router.route(demands, notes)
    return Loaded(router.design_under(load), notes)


def _read(design: Design, run: StoredRun, arguments: Namespace) -> tuple[Demands, list[str]]:
    """The file's lightpaths. Volumes count as they did in the run, if it read any."""
    path, network = arguments.demands, design.network
    flags = {name: v for name, v in vars(read_options(arguments)).items() if v is not None}
    options = replace(options_for(run, path), **flags)
    contents = read_demands(path, network, options, order=node_order(run, network))
    row = run.row if "traffic.channel" in run.row else {}
    channel = _first(arguments.channel, row.get("traffic.channel"), 1.0)
    scale = _first(arguments.scale, row.get("traffic.scale"), 1.0)
    symmetric = design.mode == "bidirectional" or bool(row.get("traffic.symmetric"))
    records = ((demand.source, demand.target, demand.volume) for demand in contents.demands)
    demands = from_volumes(network, records, channel=channel, symmetric=symmetric, scale=scale)
    way = "two-way at each pair's larger volume" if symmetric else "one-way"
    summary = (
        f"Demands: {sum(demands.values()):,} lightpaths from {path.name}, read as {way}, with "
        f"channel={channel:.12g} and scale={scale:.12g}."
    )
    return demands, [*(f"{path.name}: {note}" for note in contents.notes), summary]


def _first(*values: Any) -> Any:
    return next(value for value in values if value is not None)


class _Router:
    """Routes demands as the flags say, else as the run's row says, else by the defaults."""

    def __init__(self, design: Design, run: StoredRun, arguments: Namespace) -> None:
        self._design, self._run, self._arguments = design, run, arguments
        self._settings: dict[str, Any] = {}
        self._origins: dict[str, str] = {}
        for flag in _ROUTING_FLAGS:
            column, default = SETTINGS[flag].column or flag, SETTINGS[flag].default
            choices = {"flag": getattr(arguments, flag), "the run's row": run.row.get(column)}
            origin = next((name for name, value in choices.items() if value is not None), "default")
            self._settings[flag], self._origins[flag] = choices.get(origin, default), origin
        wavelengths = {entry.wavelength for entry in design.working}
        self._converts = wavelengths | {cycle.wavelength for cycle in design.cycles} <= {None}
        fibres = str(self._settings["fibres"])
        self._options = Options(
            seed=self._settings["seed"],
            wavelengths=self._settings["wavelengths"],
            fibres=int(fibres) if fibres.isdecimal() else fibres,
            protection_fibres=run.row.get("protection_fibres", Options.protection_fibres),
            model=Model(design.mode, conversion="full" if self._converts else "none"),
        )

    def route(self, demands: Demands, notes: list[str]) -> Load:
        """Route ``demands`` on the empty network, and add a note of the settings."""
        network = self._design.network
        routing = routing_named(
            self._run, self._settings["routing"], self._arguments.config_dir, network
        )
        load = route(routing, Topology(network), demands, self._options)
        used = (f"{flag}={value} ({self._origins[flag]})" for flag, value in self._settings.items())
        notes.append(f"Routed with {', '.join(used)}. Fibres in each direction: {load.fibres}.")
        return load

    def design_under(self, load: Load) -> Design:
        """The design with ``load`` as its working units. Only a flag changes its capacity."""
        design, limits = self._design, self._design.limits
        working = tuple(
            Working(*arc, units, None if self._converts else wavelength)
            for wavelength, layer in enumerate(load.units.tolist())
            for arc, units in zip(design.network.arcs, layer, strict=True)
            if units
        )
        if limits.arc_capacity and "flag" in (
            self._origins["wavelengths"],
            self._origins["fibres"],
        ):
            limits = replace(
                limits,
                arc_capacity=self._options.wavelengths * load.fibres,
                wavelength_capacity=None if self._converts else load.fibres,
            )
        lightpaths = load.lightpaths(Topology(design.network), self._options.model)
        return replace(design, working=working, lightpaths=lightpaths, limits=limits)


def _beside_the_planned(loaded: Loaded, demands: Demands, router: _Router) -> Loaded:
    """Demands take the design's own lightpaths, pair by pair. Any more have no backup."""
    network = loaded.design.network
    planned: Counter[Arc] = Counter()
    for lightpath in loaded.design.lightpaths:
        planned[lightpath.route[0], lightpath.route[-1]] += lightpath.units
    extra = Counter(demands) - planned
    loaded.notes.append(
        f"{sum(demands.values()) - extra.total():,} of them take the design's own "
        f"{planned.total():,} lightpaths, whose routes and backups stay as they are."
    )
    if not extra:
        return loaded
    load = router.route(extra, loaded.notes)
    bridges = {arc for span in network.bridges for arc in (span.ends, span.ends[::-1])}
    on_arcs = zip(network.arcs, load.units.sum(axis=0).tolist(), strict=True)
    loaded.unplanned = Counter({arc: n for arc, n in on_arcs if n and arc not in bridges})
    loaded.faults = [
        f"{'→'.join(pair)} needs {demands[pair]} lightpaths, but the design has {planned[pair]}"
        for pair in extra
    ]
    return loaded
