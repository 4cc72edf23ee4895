"""Simulating from a notebook or a script, without Hydra."""

import logging
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from pcycle_lab import formats
from pcycle_lab.errors import InputError, did_you_mean, plain_interrupts
from pcycle_lab.model.kinds import SIMULATION
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Model
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.setting import settings_of
from pcycle_lab.model.simulation_options import LinkModel, SimulationOptions
from pcycle_lab.resolving import simulation as resolver
from pcycle_lab.resolving.context import Readings
from pcycle_lab.resolving.networks import resolve_network
from pcycle_lab.simulation.result import Simulation
from pcycle_lab.simulation.run import simulate_task
from pcycle_lab.simulation.task import SimulationTask

_log = logging.getLogger(__name__)

_PLAIN_KEYS = [key for key, one in settings_of(SimulationOptions).items() if one.column]


def simulate(
    network: nx.Graph | Network | formats.Contents | str | Path, **keys: Any
) -> Simulation:
    """Offer a network requests that come and go, and count those that it must turn away.

    Parameters:
        network: All that :func:`~pcycle_lab.solve` takes.
        **keys: The settings of ``pcycle-lab simulate``, such as ``scheme`` and ``load_erlang``.
            Dotted keys go in as ``**{"spectrum.slots": 160}``. ``traffic`` takes all that it does
            in ``solve``, ``policy`` a function ``f(request, options, rng)``, and ``envelope`` the
            path of a design.

    Raises:
        InputError: For bad input.
        SolverError: If your policy makes a choice that was not offered.
    """
    given = {key: value for key, value in keys.items() if value is not None}
    for key in sorted(given.keys() & resolver.AMOUNTS):
        _log.warning("%s changes nothing here: %s.", key, resolver.WHY_NO_AMOUNTS)
        del given[key]
    task = _task(network, given)
    task.require_offered()
    for note in task.notes():
        _log.warning("%s", note)
    with plain_interrupts():
        result = simulate_task(task)
    if result.pairs_without_route:
        _log.warning("%s", result.message)
    return result


def _task(network: object, given: dict[str, Any]) -> SimulationTask:
    rest = dict(given)
    chosen = {g: _taken_from(rest, g) for g in SIMULATION.group_names if g != "network"}
    options = _options(rest)
    context = resolver.simulation_context(resolve_network(network), options.seed, Readings())
    spectrum = resolver.resolve_spectrum(*chosen["spectrum"], context)
    unused = resolver.unused_keys(options, spectrum)
    for key in given:
        if (name := key.partition(".")[0]) in unused:
            raise InputError(f"{key} has a meaning only with {resolver.BELONGS_TO[name]}.")
    return SimulationTask(
        context.network,
        resolver.resolve_weights(*chosen["traffic"], context),
        spectrum.band(options, context.network),
        resolver.resolve_policy(*chosen["policy"], context),
        None if "envelope" in unused else resolver.resolve_envelope(*chosen["envelope"], context),
        options,
    )


def _taken_from(given: dict[str, Any], group: str) -> tuple[Any, dict[str, Any]]:
    """Remove a group's choice and keys from ``given``. A function takes those that are not ours."""
    asked = given.pop(group, SIMULATION.settings[group].default)
    keys = _without_prefix(given, group)
    if callable(asked):
        lent = settings_of(SIMULATION.settings[group].lends or object)
        own = {name: keys.pop(name) for name in list(keys) if name not in lent}
        return partial(asked, **own) if own else asked, keys
    if isinstance(asked, str) and "path" in keys:
        return PARTS[group].get(asked, asked), keys
    return asked, keys


def _without_prefix(given: dict[str, Any], group: str) -> dict[str, Any]:
    dotted = [key for key in given if key.startswith(f"{group}.")]
    return {key.removeprefix(f"{group}."): given.pop(key) for key in dotted}


def _options(given: dict[str, Any]) -> SimulationOptions:
    model = given.pop("model", {})
    if isinstance(model, Model):
        model = {name: getattr(model, name) for name in settings_of(LinkModel)}
    if not isinstance(model, dict):
        raise InputError(f"model must be a pcycle_lab.Model or a dict, not {model!r:.60}.")
    model = model | _without_prefix(given, "model")
    unknown = [f"model.{name}" for name in model if name not in settings_of(LinkModel)]
    for key in [*unknown, *(key for key in given if key not in _PLAIN_KEYS)]:
        if key in SIMULATION.settings:
            raise InputError(f"simulate() does not take {key}. sweep(command='simulate') does.")
        inside = [known for known in SIMULATION.settings if known.endswith(f".{key}")]
        hint = (
            f" Write **{{{inside[0]!r}: …}}." if inside else did_you_mean(key, SIMULATION.settings)
        )
        raise InputError(f"simulate() has no option {key!r}.{hint}")
    return SimulationOptions(**given, model=LinkModel(**model))
