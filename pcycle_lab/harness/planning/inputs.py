"""Each input of a sweep as an object and an ``Identity``, read once however many runs share it."""

import os
import sys
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pcycle_lab.errors import ClashError, InputError, readable
from pcycle_lab.files.folder import input_path
from pcycle_lab.harness.config.shipping import Shipped
from pcycle_lab.harness.config.targets import Configured
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity
from pcycle_lab.harness.store.inputs import KnownInputs
from pcycle_lab.harness.store.line_ends import digests_of
from pcycle_lab.harness.store.own_code import survey
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import digest
from pcycle_lab.model.kinds import SETTINGS
from pcycle_lab.model.network import Span
from pcycle_lab.model.parts import PARTS
from pcycle_lab.networks.bundled import LABELS, STAND_INS
from pcycle_lab.networks.ensembles import ENSEMBLES
from pcycle_lab.resolving.context import Context, NetworkSource, Readings
from pcycle_lab.resolving.networks import resolve_network
from pcycle_lab.resolving.resolver import Keys

_Input = TypeVar("_Input")
_Resolve = Callable[[Any, Keys, Context], _Input]


class Inputs(Readings):
    """The inputs of the sweeps into the folder ``out``."""

    def __init__(self, out: Path, config_dir: Path | None, say: Callable[[str], None]) -> None:
        super().__init__(cache(say))  # Each thing is said once.
        self.out, self.config_dir = out, config_dir
        self._known_inputs = KnownInputs(Store(out))
        self._clashes: dict[Hashable, ClashError] = {}

    def network(self, point: Point) -> tuple[NetworkSource, Identity]:
        """The network that ``point`` chose. What is worth knowing about it is said."""
        return self.once(point.choice("network"), lambda: self._network(point))

    def part(
        self, point: Point, group: str, resolve: _Resolve[_Input], context: Context
    ) -> tuple[_Input, Identity]:
        """What ``point`` chose in a group: one of our parts, or else the user's ``_target_``.

        A file that this network cannot take is only a clash, provided that another can.
        """
        has_file = f"{group}.path" in point.declared
        # A file that names spans is read against each random network.
        seed = context.seed if context.source.draw and has_file else None
        key = point.choice(group), point.choice("network"), seed, context.model.mode
        if key not in self._clashes:
            try:
                return self.once(key, lambda: self._part(point, group, resolve, context))
            except ClashError as clash:
                self._clashes[key] = clash
            except InputError as error:
                if not has_file:
                    raise
                self._clashes[key] = ClashError(str(error), group)
        raise self._clashes[key].with_traceback(None)

    def _part(
        self, point: Point, group: str, resolve: _Resolve[_Input], context: Context
    ) -> tuple[_Input, Identity]:
        if point.ours(group).get("symmetric", False) is None:  # The row says what null stood for.
            settled = {f"{group}.symmetric": context.model.bidirectional}
            point = replace(point, values=point.values | settled)
        identity, keys = Identity.of_group(point, group), point.ours(group)
        asked: object = point.parts.get(group)
        if asked is None:
            if not (SETTINGS[group].own and f"{group}._target_" in point.values):
                raise _no_schema(group, point)
            identity.implied.discard(group)  # Own code is never the default, whatever its name.
            asked = self.add_code(identity, point, group)
        made = resolve(asked, keys, context)
        if "path" in keys:
            self._add_file(identity, group, keys["path"])
        return made, identity

    def _network(self, point: Point) -> tuple[NetworkSource, Identity]:
        if isinstance(given := point.values.get("network._target_"), Shipped):
            return self._given_network(point, given)
        if "network" not in point.parts:
            raise _no_schema("network", point)
        name, keys = point.values["network"], point.ours("network")
        source = resolve_network(name, point.parts["network"], keys)
        identity = Identity.of_group(point, "network")
        for key, value in source.settled.items():
            identity.record(key, value)
        if "path" in keys:
            self._add_file(identity, "network", keys["path"])
        if "name" in keys:
            _add_topohub(identity, keys["name"], source)
        if name in ENSEMBLES and "source" in keys and not source.draw:
            self.say(
                f"network={name} is {LABELS[keys['source'] or STAND_INS[name]]} here, which is not "
                f"the {name.capitalize()} of Table II. The letter's is unknown, and for ours add "
                "network.source=even."
            )
        _describe(source, self.say)
        return source, identity

    def _given_network(self, point: Point, given: Shipped) -> tuple[NetworkSource, Identity]:
        """A network that came as an object is known by its name and its content."""
        source, identity = resolve_network(given.unpacked()), Identity.of_group(point, "network")
        network, demands = source.contents.network, source.contents.demands
        state = digest(repr((network.nodes, network.spans, network.ties_by_length, demands)))
        identity.settings["network.digest"] = identity.depends[f"graph {given.name}"] = state
        _describe(source, self.say)
        return source, identity

    def offer_embedded(
        self, point: Point, source: NetworkSource, traffic: Identity, network: Identity
    ) -> None:
        """Say that the network's file has demands, unless the traffic is those or that file."""
        demands, file = source.contents.demands, traffic.settings.get("traffic.digest")
        is_same_file = file is not None and file == network.settings.get("network.digest")
        is_embedded = point.parts.get("traffic") is PARTS["traffic"]["embedded"]
        if demands and not is_same_file and not is_embedded:
            self.say(
                f"{source.contents.network.name} comes with {len(demands):,} demands, which only "
                "traffic=embedded uses."
            )

    def _add_file(self, identity: Identity, group: str, typed: str) -> None:
        """Make the file of ``GROUP.path`` part of ``identity``."""
        path = input_path(typed)
        twins = self.once(("digests", path), lambda: digests_of(path))
        # A file that has changed only its line ends keeps the digest, and so the ids, of its rows.
        content = self._known_inputs.digest_among(twins) or twins[0]
        identity.twins[content] = [content, *twins]
        try:
            place = os.path.relpath(path.absolute(), self.out.absolute())
        except ValueError:  # On another drive.
            place = str(path.absolute())
        # Rows get published, so they hold the file's name but not its folder.
        identity.settings |= {f"{group}.path": readable(path.name), f"{group}.digest": content}
        identity.depends[f"file {digest(place)}"] = content
        identity.files[f"{group}.path"] = typed

    def add_code(self, identity: Identity, point: Point, group: str) -> Configured:
        """The object that the group's ``_target_`` names. Own code becomes part of ``identity``."""
        configured = Configured(group, point.target_config(group))
        if configured.is_own:
            for folder in (Path.cwd(), self.config_dir):
                if folder and str(folder.resolve()) not in sys.path:
                    sys.path.append(str(folder.resolve()))
        configured.make()  # Any fault in the config shows before the first run.
        own = survey(configured, self.config_dir, self.out)
        identity.depends |= own.depends
        identity.libraries |= own.libraries
        if configured.is_own:
            # Rows of this choice are out of date once its file names other code.
            choice = identity.settings.get(f"{group}._target_", point.values[group])
            identity.depends[f"own {group} {choice}"] = configured.state
        return configured


def _add_topohub(identity: Identity, name: str, source: NetworkSource) -> None:
    spans = source.contents.network.spans
    if not source.contents.network.ties_by_length:
        # Released ids count these spans without lengths. A stored run still rests on them.
        identity.depends[f"topohub lengths {name}"] = digest([span.length_km for span in spans])
        spans = tuple(Span(*span.ends) for span in spans)
    # This text holds the names of the classes Span and Demand, so those must stay.
    state = digest(repr((spans, source.contents.demands)))
    identity.settings["network.digest"] = identity.depends[f"topohub {name}"] = state


def _no_schema(group: str, point: Point) -> InputError:
    """The error for a user's config file that says neither what it is nor what to call."""
    example = "file" if f"{group}.path" in SETTINGS else SETTINGS[group].default
    own = " Your own function needs `_target_: my_module.my_name`." if SETTINGS[group].own else ""
    return InputError(
        f"The config of {group}={point.values[group]} must extend one of the package's, for "
        f"example with `defaults: [{example}, _self_]`.{own}"
    )


def _describe(source: NetworkSource, say: Callable[[str], None]) -> None:
    network = source.contents.network
    for note in source.contents.notes:
        say(f"{network.name}: {note}")
