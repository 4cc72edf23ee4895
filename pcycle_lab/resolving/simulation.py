"""The parts of a simulation, for ``simulate()`` and sweeps alike."""

import os
from typing import Any, cast

from pcycle_lab.errors import ClashError, InputError, readable
from pcycle_lab.files.design_file import load_design
from pcycle_lab.files.folder import input_path
from pcycle_lab.model.options import Model, as_int_if_whole
from pcycle_lab.model.parts import PARTS, Part
from pcycle_lab.model.parts.simulation import FileEnvelopeKeys, PolicyKeys
from pcycle_lab.model.parts.traffic import DemandKeys
from pcycle_lab.model.simulation_options import SimulationOptions
from pcycle_lab.model.state import StateCycle
from pcycle_lab.resolving.context import Context, NetworkSource, Readings
from pcycle_lab.resolving.resolver import Keys, require_keys, resolve_part, resolve_traffic
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.simulation.envelope.source import EnvelopeSource, GivenEnvelope
from pcycle_lab.simulation.policies import OwnPolicy, Policy
from pcycle_lab.simulation.spectrum import Slots, Wavelengths
from pcycle_lab.traffic.demands import Traffic

AMOUNTS = frozenset(["traffic.scale", "traffic.channel", "traffic.lightpaths"])
"""The keys that say how much traffic there is, which in a simulation ``load_erlang`` does."""

WHY_NO_AMOUNTS = "the demands only weight the pairs, and load_erlang sets the load"
BELONGS_TO = {"wavelengths": "spectrum=wavelengths", "envelope": "scheme=pcycle"}


def simulation_context(source: NetworkSource, seed: int, readings: Readings) -> Context:
    """Requests join ordered pairs in either mode, so their weights need no symmetry."""
    return Context(source, seed, Model(), readings, only_weights=True)


def unused_keys(options: SimulationOptions, spectrum: object) -> set[str]:
    """Those of ``BELONGS_TO`` that cannot affect this run."""
    unused = set() if options.scheme == "pcycle" else {"envelope"}
    return unused | ({"wavelengths"} if isinstance(spectrum, Slots) else set())


def resolve_weights(asked: Any, keys: Keys, context: Context) -> Traffic:
    """Traffic whose demands say how often each pair is drawn."""
    part = PARTS["traffic"].get(asked) if isinstance(asked, str) else asked
    if isinstance(part, Part) and not issubclass(part.keys, DemandKeys):
        raise ClashError(
            f"traffic={part.name} gives working units by arc, and a simulation needs demands "
            "between nodes. Use traffic=uniform, another pattern, or traffic=file."
        )
    traffic = resolve_traffic(asked, keys, context)
    assert not isinstance(traffic, WorkingUnits)
    return traffic


def resolve_spectrum(asked: Any, keys: Keys, context: Context) -> Wavelengths | Slots:
    """It is the same on every network."""
    return cast(Wavelengths | Slots, resolve_part("spectrum", asked, keys, context))


def resolve_policy(asked: Any, keys: Keys, context: Context) -> Policy:
    """A user's function comes with its own keys already bound."""
    if not callable(asked):
        return cast(Policy, resolve_part("policy", asked, keys, context))
    require_keys("policy", PolicyKeys, keys)
    return OwnPolicy(**{name: as_int_if_whole(v) for name, v in keys.items()}, function=asked)


def resolve_envelope(asked: Any, keys: Keys, context: Context) -> EnvelopeSource:
    """The path of a design stands for ``envelope=file``."""
    if isinstance(asked, str | os.PathLike) and asked not in PARTS["envelope"] and not keys:
        asked, keys = PARTS["envelope"]["file"], {"path": os.fspath(asked)}
    return cast(EnvelopeSource, resolve_part("envelope", asked, keys, context))


def envelope_from_file(keys: FileEnvelopeKeys, _context: Context) -> GivenEnvelope:
    """The cycles of a saved design. Each run checks them against its own network."""
    path = input_path(keys.path)
    design = load_design(path)
    if design.scheme != "pcycle":
        raise InputError(f"{path} is a design of scheme={design.scheme}, and has no span p-cycles.")
    for cycle in design.cycles:
        if len(set(cycle.nodes)) < max(len(cycle.nodes), 3) or cycle.copies < 0:
            raise InputError(
                f"{path}: {'→'.join(cycle.nodes)} with {cycle.copies} copies is no p-cycle, which "
                "passes 3 or more nodes once each."
            )
    copies = tuple(StateCycle(c.nodes, None, c.copies) for c in design.cycles if c.copies)
    if not copies:
        raise InputError(f"{path} has no cycle, so it would protect nothing.")
    return GivenEnvelope(readable(path.name), design.mode, copies)
