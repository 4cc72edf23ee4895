"""Reading and checking the traffic and the routing of a run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pcycle_lab import formats
from pcycle_lab.errors import ClashError
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity, Surroundings, input_path
from pcycle_lab.harness.planning.network_input import NetworkInput, no_schema, read_options
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Model, require_positive
from pcycle_lab.model.settings import groups
from pcycle_lab.networks.bundled import bundled_network, cost239_demands, fig1_working
from pcycle_lab.routing.fixed_routes import OwnRouting
from pcycle_lab.routing.load import Routing
from pcycle_lab.routing.registry import ROUTINGS
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.traffic.demands import Demands, Traffic, require_symmetric, scaled
from pcycle_lab.traffic.given import Given, OwnTraffic, from_volumes
from pcycle_lab.traffic.patterns import Centralized, Distributed, Gravity, Uniform

_PATTERNS: dict[type | None, Callable[..., Traffic]] = {
    groups.DistributedTraffic: Distributed,
    groups.CentralizedTraffic: Centralized,
    groups.UniformTraffic: Uniform,
    groups.GravityTraffic: Gravity,
}


def read_traffic_input(
    point: Point, network: NetworkInput, model: Model, surroundings: Surroundings
) -> tuple[Traffic | WorkingUnits, Identity]:
    """The traffic that ``point`` chose. How a file was read is said."""
    if "traffic.symmetric" in point.declared and point.values["traffic.symmetric"] is None:
        point = replace(point, values=point.values | {"traffic.symmetric": model.bidirectional})
    reader = _TrafficReader(
        point, network, model, surroundings, Identity.of_group(point, "traffic")
    )
    traffic = reader.read()
    if network.contents.demands and point.schemas["traffic"] is not groups.EmbeddedTraffic:
        reader.offer_embedded()
    return traffic, reader.identity


def read_routing_input(point: Point, surroundings: Surroundings) -> tuple[Routing, Identity]:
    """The routing that ``point`` chose: the user's function, or one of ours by its name."""
    name, identity = point.values["routing"], Identity.of_group(point, "routing")
    if name in ROUTINGS and "routing._target_" not in point.values:
        return ROUTINGS[name], identity
    identity.implied.clear()  # Own code is never the default, whatever its file is called.
    return OwnRouting(surroundings.add_code(identity, point, "routing")), identity


@dataclass(frozen=True)
class _TrafficReader:
    point: Point
    network: NetworkInput
    model: Model
    surroundings: Surroundings
    identity: Identity

    @property
    def keys(self) -> dict[str, Any]:
        """The run's ``traffic.*`` settings, without that prefix."""
        return self.point.under("traffic")

    def read(self) -> Traffic | WorkingUnits:
        """The traffic of the kind that the config's schema, or else its ``_target_``, names."""
        schema = self.point.schemas["traffic"]
        if schema in _PATTERNS:
            return self._pattern(_PATTERNS[schema])
        if "_target_" in self.keys:
            return self._own()
        readers: dict[type | None, Callable[[], Traffic | WorkingUnits]] = {
            groups.Fig1Traffic: self._fig1,
            groups.WorkingTraffic: self._working,
            groups.FileTraffic: self._file,
            groups.EmbeddedTraffic: self._embedded,
            groups.Cost239Traffic: self._cost239,
        }
        if schema not in readers:
            raise no_schema("traffic", self.point)
        return readers[schema]()

    def offer_embedded(self) -> None:
        """Say that the network's file has demands, unless the traffic is that very file."""
        digest = self.identity.settings.get("traffic.digest")
        if digest is None or digest != self.network.identity.settings.get("network.digest"):
            contents = self.network.contents
            self.surroundings.say(
                f"{contents.network.name} comes with {len(contents.demands):,} demands, which "
                "only traffic=embedded uses."
            )

    def _pattern(self, pattern: Callable[..., Traffic]) -> Traffic:
        if self.model.bidirectional and not self.keys["symmetric"]:
            raise ClashError(
                "model.mode=bidirectional does not work with traffic.symmetric=false: it needs the "
                "same demand both ways. Leave out traffic.symmetric."
            )
        return pattern(**self.keys)

    def _own(self) -> Traffic:
        ours = {"symmetric": self.model.bidirectional, "scale": 1.0}
        ours |= {key: self.keys[key] for key in ours if f"traffic.{key}" in self.point.declared}
        function = self.surroundings.add_code(self.identity, self.point, "traffic")
        return OwnTraffic(function, bool(ours["symmetric"]), ours["scale"])

    def _fig1(self) -> WorkingUnits:
        if self.network.contents.network.arcs != bundled_network("fig1").arcs:
            raise ClashError("traffic=fig1 needs network=fig1.")
        return self._scaled_units(fig1_working())

    def _working(self) -> WorkingUnits:
        network = self.network.exactly(self.point.values["seed"])
        options = read_options("traffic", self.keys)
        path = input_path(self.keys["path"])
        units = self.surroundings.once(
            ("working", path, options, network),
            lambda: formats.read_working(path, network, options),
        )
        self.surroundings.add_file(self.identity, "traffic", self.keys["path"])
        return self._scaled_units(units)

    def _scaled_units(self, units: Demands) -> WorkingUnits:
        require_positive("traffic.scale", self.keys["scale"])
        return WorkingUnits(scaled(units, self.keys["scale"]))

    def _file(self) -> Traffic:
        path, contents = input_path(self.keys["path"]), self.network.contents
        options = read_options("traffic", self.keys)
        network, order = contents.network, contents.order or None
        read = self.surroundings.once(
            ("demands", path, options, network.nodes, order),
            lambda: formats.read_demands(path, network, options, order=order),
        )
        for note in read.notes:
            self.surroundings.say(f"{path.name}: {note}")
        self.surroundings.add_file(self.identity, "traffic", self.keys["path"])
        return self._from_volumes(path.name, network, read.demands)

    def _embedded(self) -> Traffic:
        network, demands = self.network.contents.network, self.network.contents.demands
        if not demands:
            raise ClashError(
                f"traffic=embedded needs demands, but {network.name} comes with none. Use "
                "traffic=distributed, traffic=centralized or traffic=file."
            )
        return self._from_volumes(network.name, network, demands)

    def _cost239(self) -> Traffic:
        network = self.network.contents.network
        if network.nodes != bundled_network("cost239").nodes:
            raise ClashError("traffic=cost239 needs network=cost239, or one with its nodes.")
        records = ((*pair, count) for pair, count in cost239_demands().items())
        return Given(from_volumes(network, records, **self.keys))

    def _from_volumes(
        self, origin: str, network: Network, demands: Sequence[formats.Demand]
    ) -> Traffic:
        keys = {name: self.keys[name] for name in ("channel", "symmetric", "scale")}
        records = [(demand.source, demand.target, demand.volume) for demand in demands]
        lightpaths = from_volumes(network, records, **keys)
        if self.model.bidirectional:
            require_symmetric(lightpaths, "demands")
        say = self.surroundings.say
        say(f"{origin}: {len(demands):,} demands {_how_read(lightpaths, keys)}")
        if looped := sum(source == target and volume > 0 for source, target, volume in records):
            say(f"{origin}: {looped:,} demands from a node to itself need no lightpath.")
        return Given(lightpaths)


def _how_read(lightpaths: Demands, keys: dict[str, Any]) -> str:
    if keys["symmetric"]:
        reading = "two-way, each pair at the larger volume of its two directions"
        other = "traffic.symmetric=false reads them as one-way"
    else:
        reading, other = "one-way", "traffic.symmetric=true reads them as two-way"
        if lightpaths and not any(pair[::-1] in lightpaths for pair in lightpaths):
            reading += ", though no pair is listed in both directions"
    sizes = f"traffic.channel={keys['channel']:.12g}"
    if keys["scale"] != 1:
        sizes += f" and traffic.scale={keys['scale']:.12g}"
    total = sum(lightpaths.values())
    return f"were read as {reading}, and give {total:,} lightpaths at {sizes}. {other}."
