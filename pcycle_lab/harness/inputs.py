"""Reading and checking the networks and traffic of a sweep, each once, before any run."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pcycle_lab import formats
from pcycle_lab import traffic as patterns
from pcycle_lab.bundled import bundled_network, fig1_working
from pcycle_lab.errors import InputError, some
from pcycle_lab.harness import schema
from pcycle_lab.harness.expansion import Point
from pcycle_lab.harness.run import Traffic, digest
from pcycle_lab.network import Network
from pcycle_lab.options import Model, require_choice, require_whole
from pcycle_lab.random_network import random_network

SPANS_PER_NODE = 1.75


@dataclass(frozen=True)
class Source:
    """What an input adds to its runs: setting columns, and files to watch for changes."""

    settings: dict[str, Any]
    depends: dict[str, str] = field(default_factory=dict)


class Inputs:
    """``say`` hears each decision about an input. Files are told apart relative to ``out``."""

    def __init__(self, out: Path, say: Callable[[str], None]) -> None:
        self._out, self._say = out, say
        self._networks: dict[str, tuple[formats.Contents, Source]] = {}
        self._traffics: dict[str, tuple[Traffic, Source]] = {}

    def network(self, point: Point) -> tuple[formats.Contents, Source]:
        """A random network comes as one draw of its size, which serves for the checks."""
        name, keys = point.values["network"], point.under("network")
        if (key := repr((name, keys))) not in self._networks:
            contents, source = self._read_network(point.schemas["network"], name, keys)
            self._describe(contents)
            self._networks[key] = contents, source
        return self._networks[key]

    def traffic(self, point: Point, model: Model) -> tuple[Traffic, Source]:
        name, keys = point.values["traffic"], point.under("traffic")
        if "symmetric" in keys and keys["symmetric"] is None:
            keys["symmetric"] = model.bidirectional
        key = repr((name, keys, model.mode, point.values["network"], point.under("network")))
        if key not in self._traffics:
            source = Source({"traffic": name, **_prefixed("traffic", keys)})
            contents = self.network(point)[0]
            traffic = self._read_traffic(point.schemas["traffic"], contents, keys, model)
            if "path" in keys:
                source = self._with_file("traffic", source, _path(keys))
            self._traffics[key] = traffic, source
        return self._traffics[key]

    def _read_network(
        self, kind: type | None, name: str, keys: dict[str, Any]
    ) -> tuple[formats.Contents, Source]:
        settings = {"network": name, **_prefixed("network", keys)}
        if kind is schema.FileNetwork:
            path = _path(keys)
            contents = formats.read_network(path, _read_options("network", keys))
            settings["network"] = path.stem if name == "file" else name
            return contents, self._with_file("network", Source(settings), path)
        if kind is schema.TopohubNetwork:
            contents = formats.load_topohub(keys["name"])
            settings["network"] = keys["name"] if name == "topohub" else name
            settings["network.digest"] = digest(repr((contents.network.spans, contents.demands)))
            return contents, Source(
                settings, {f"topohub {keys['name']}": settings["network.digest"]}
            )
        if kind is schema.RandomNetwork:
            nodes, spans = keys["nodes"], keys["spans"]
            if spans is None:
                spans = min(round(SPANS_PER_NODE * nodes), nodes * (nodes - 1) // 2)
            require_whole("network.seed", keys["seed"] or 0, least=0, most=2**63 - 1)
            network = random_network(nodes, spans, 0)
            settings["network.spans"] = spans
        elif kind in (schema.BundledNetwork, schema.StandInNetwork):
            network = bundled_network(name, keys.get("source"))
        else:
            raise _no_schema("network", name)
        numbered = all(node.isdecimal() for node in network.nodes)
        order = tuple(sorted(network.nodes, key=int)) if numbered else ()
        return formats.Contents("bundled", network, order=order), Source(settings)

    def _describe(self, contents: formats.Contents) -> None:
        network = contents.network
        for note in contents.notes:
            self._say(f"{network.name}: {note}")
        if len(network.components) > 1:
            self._say(
                f"{network.name} has {len(network.components)} components. Generated traffic "
                "stays inside each."
            )
        if bridges := network.bridges:
            self._say(
                f"Warning: {len(bridges)} of the {len(network.spans)} spans of {network.name} "
                f"cannot be protected, as no cycle passes a bridge: {some(map(str, bridges), 5)}. "
                "Designs list them as unprotected."
            )

    def _read_traffic(
        self, kind: type | None, contents: formats.Contents, keys: dict[str, Any], model: Model
    ) -> Traffic:
        network = contents.network
        if kind in (schema.DistributedTraffic, schema.CentralizedTraffic):
            return _generated(network, keys, model)
        if kind is schema.Fig1Traffic:
            if network.arcs != bundled_network("fig1").arcs:
                raise InputError("traffic=fig1 needs network=fig1.")
            return Traffic(working=fig1_working())
        if kind is schema.WorkingTraffic:
            options = _read_options("traffic", keys)
            return Traffic(working=formats.read_working(_path(keys), network, options))
        if kind is schema.FileTraffic:
            path, options = _path(keys), _read_options("traffic", keys)
            read = formats.read_demands(path, network, options, order=contents.order or None)
            for note in read.notes:
                self._say(f"{path.name}: {note}")
            return self._given(path.name, network, read.demands, keys, model)
        if kind is not schema.EmbeddedTraffic:
            raise _no_schema("traffic", "…")
        if not contents.demands:
            raise InputError(
                f"traffic=embedded needs demands, but {network.name} comes with none. Use "
                "traffic=distributed, traffic=centralized or traffic=file."
            )
        return self._given(network.name, network, contents.demands, keys, model)

    def _given(
        self,
        origin: str,
        network: Network,
        demands: Sequence[formats.Demand],
        keys: dict[str, Any],
        model: Model,
    ) -> Traffic:
        records = [(demand.source, demand.target, demand.volume) for demand in demands]
        lightpaths = patterns.from_volumes(
            network, records, channel=keys["channel"], symmetric=keys["symmetric"]
        )
        if model.bidirectional:
            patterns.require_symmetric(lightpaths, "demands")
        if keys["symmetric"]:
            reading = "two-way, each pair at the larger volume of its two directions"
            other = "traffic.symmetric=false reads them as one-way"
        else:
            once = lightpaths and not any(pair[::-1] in lightpaths for pair in lightpaths)
            reading = "one-way" + (", though no pair is listed in both directions" if once else "")
            other = "traffic.symmetric=true reads them as two-way"
        self._say(
            f"{origin}: {len(demands):,} demands were read as {reading}, and give "
            f"{sum(lightpaths.values()):,} lightpaths at traffic.channel={keys['channel']:.12g}. "
            f"{other}."
        )
        if looped := sum(source == target and volume > 0 for source, target, volume in records):
            self._say(f"{origin}: {looped:,} demands from a node to itself need no lightpath.")
        return Traffic(lightpaths=lightpaths)

    def _with_file(self, group: str, source: Source, path: Path) -> Source:
        with path.open("rb") as file:
            content = hashlib.file_digest(file, "sha256").hexdigest()[:16]
        try:
            place = os.path.relpath(path.absolute(), self._out.absolute())
        except ValueError:  # On another drive.
            place = str(path.absolute())
        # Rows get published, so they hold the file's name but not its folder.
        settings = source.settings | {f"{group}.path": path.name, f"{group}.digest": content}
        return Source(settings, {f"file {digest(place)}": content})


def _generated(network: Network, keys: dict[str, Any], model: Model) -> Traffic:
    if model.bidirectional and not keys["symmetric"]:
        raise InputError(
            "model.mode=bidirectional does not work with traffic.symmetric=false: it needs the "
            "same demand both ways. Leave out traffic.symmetric."
        )
    centralized = "hub" in keys
    if keys.get("hub") is not None:
        try:
            network.require_node(keys["hub"])
        except InputError as error:
            raise InputError(f"traffic.hub on {network.name}: {error}") from None
    pairs = 2 * len(network.nodes) if centralized else patterns.distributed_pairs(network)
    patterns.require_routable_draw(network, pairs, keys["max_lightpaths"])
    pattern = "centralized" if centralized else "distributed"
    return Traffic(pattern, keys.get("hub"), keys["max_lightpaths"], keys["symmetric"])


def _prefixed(group: str, keys: dict[str, Any]) -> dict[str, Any]:
    return {f"{group}.{key}": value for key, value in keys.items()}


def _path(keys: dict[str, Any]) -> Path:
    return Path(os.path.expanduser(keys["path"]))  # noqa: PTH111  Leaves an unknown ~name alone.


def _read_options(group: str, keys: dict[str, Any]) -> formats.ReadOptions:
    if keys["decimal"] is not None:
        require_choice(f"{group}.decimal", keys["decimal"], "point", "comma")
    return formats.ReadOptions(keys["decimal"], keys["encoding"])


def _no_schema(group: str, name: str) -> InputError:
    return InputError(
        f"The config of {group}={name} must extend one of the package's, for example with "
        "`defaults: [file, _self_]`."
    )
