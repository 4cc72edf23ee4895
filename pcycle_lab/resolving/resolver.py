"""The one way from what a user asks for in a group to the object that a run takes.

``asked`` is a part, a part's name, the user's own function, or their data. ``keys`` are those of
our settings in that group that were given.
"""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import Any, TypeVar, cast

from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.files.rows import is_own_result
from pcycle_lab.metrics.metric import Metric
from pcycle_lab.metrics.own import OwnMetric
from pcycle_lab.model.failures import FailureSet
from pcycle_lab.model.method import Method
from pcycle_lab.model.options import as_int_if_whole
from pcycle_lab.model.parts import PARTS, Part, part_named
from pcycle_lab.model.parts.part import load
from pcycle_lab.model.parts.traffic import DemandKeys, ScaledKeys, VolumeKeys
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.setting import settings_of
from pcycle_lab.resolving import protection, traffic
from pcycle_lab.resolving.context import Context
from pcycle_lab.routing.fixed_routes import OwnRouting
from pcycle_lab.routing.load import Routing
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import CycleSource, OwnCycles
from pcycle_lab.traffic.demands import Traffic, require_symmetric
from pcycle_lab.traffic.given import OwnTraffic, units_by_pair

Keys = Mapping[str, Any]

_NONE: Keys = MappingProxyType({})
_Keys = TypeVar("_Keys")
_Made = TypeVar("_Made")


def resolve_traffic(asked: Any, keys: Keys, context: Context) -> Traffic | WorkingUnits:
    """Its data are the demands that were read from a file, or lightpaths by pair."""
    if isinstance(asked, str):
        asked = part_named("traffic", asked)
    if isinstance(asked, Part):
        made = _made(asked, vars(_traffic_keys(asked.keys, keys, context)), context)
        if isinstance(made, DemandKeys) and context.model.bidirectional and not made.symmetric:
            _require_symmetric_draw(made, context)
        return made
    if isinstance(asked, tuple | list):
        return traffic.of_list(asked, _traffic_keys(VolumeKeys, keys, context), context)
    ours = _traffic_keys(DemandKeys, keys, context)
    if callable(asked):
        return OwnTraffic(asked, bool(ours.symmetric), ours.scale)
    if context.model.bidirectional and not keys.get("symmetric"):
        # Stated lightpaths change only on request.
        require_symmetric(units_by_pair(asked), "demands")
    return traffic.of_lightpaths(asked, ours, context)


def resolve_working(units: Any, keys: Keys, context: Context) -> WorkingUnits:
    """Working units by arc, which stand in the place of traffic."""
    return traffic.of_units(units, _traffic_keys(ScaledKeys, keys, context))


def resolve_routing(asked: Any, keys: Keys = _NONE, context: Context | None = None) -> Routing:
    """A routing is the same on every network, so it needs no ``context``."""
    return OwnRouting(asked) if callable(asked) else resolve_part("routing", asked, keys, context)


def resolve_method(asked: Any) -> Method[Any]:
    """A method that is given as an object already holds its keys."""
    return cast(
        Method[Any], resolve_part("method", asked, _NONE, None) if isinstance(asked, str) else asked
    )


def resolve_failures(asked: Any, keys: Keys, context: Context) -> FailureSet:
    """Its data are shared-risk groups, as lists of spans or in a file."""
    return _listed("failures", asked, keys, context, protection.of_groups)


def resolve_cycles(asked: Any, keys: Keys, context: Context) -> CycleSource:
    """Its data are cycles, as sequences of nodes or in a file."""
    if callable(asked):
        return OwnCycles(asked)
    return _listed("cycles", asked, keys, context, protection.of_cycles)


def resolve_metric(asked: Any, keys: Keys = _NONE, context: Context | None = None) -> Metric:
    """A metric is the same on every network, so it needs no ``context``."""
    if callable(asked):
        return OwnMetric(partial(asked, **keys) if keys else asked, is_own_result)
    return cast(Metric, resolve_part("metric", asked, keys, context))


def resolve_part(group: str, asked: Any, keys: Keys, context: Context | None) -> Any:
    """What one of our parts makes of its keys. ``asked`` is the part or its name."""
    part = asked if isinstance(asked, Part) else part_named(group, asked)
    require_keys(group, part.keys, keys)
    return _made(part, keys, context)


def _listed(
    group: str, asked: Any, keys: Keys, context: Context, of_list: Callable[..., _Made]
) -> _Made:
    """For a group whose data come as a list, or as the path of a file that holds one."""
    if not isinstance(asked, Part | str | Path):
        return of_list(asked, context)
    names = [name for name, part in PARTS[group].items() if not part.needs_keys]
    if isinstance(asked, Part) or asked in names:
        return cast(_Made, resolve_part(group, asked, keys, context))
    if isinstance(asked, str) and not os.path.lexists(asked):
        quoted = ", ".join(f'"{name}"' for name in names)
        raise InputError(f"{group} must be {quoted}, a list or a file, not {asked!r}.")
    reader = next(part for part in PARTS[group].values() if "path" in part.settings)
    return cast(_Made, _made(reader, {"path": asked}, context))


def _made(part: Part, keys: Keys, context: Context | None) -> Any:
    code = load(part.code)
    if isinstance(code, type):
        return code(**{name: as_int_if_whole(value) for name, value in keys.items()})
    return code(part.keys(**keys), context)


def require_keys(group: str, declaring: type, given: Keys) -> None:
    """Refuse a key that the chosen part lacks."""
    for key in given.keys() - settings_of(declaring):
        owners = [name for name, part in PARTS[group].items() if key in part.settings]
        if not owners:
            raise InputError(f"There is no setting {group}.{key}.")
        raise InputError(f"{key} has a meaning only with {group}={' or '.join(owners)}.")


def _traffic_keys(declaring: type[_Keys], given: Keys, context: Context) -> _Keys:
    """Unless it is given, symmetry follows the model."""
    require_keys("traffic", declaring, given)
    if "symmetric" in settings_of(declaring) and given.get("symmetric") is None:
        given = {**given, "symmetric": context.model.bidirectional}
    return declaring(**given)


def _require_symmetric_draw(pattern: Any, context: Context) -> None:
    """A sweep must know before its first run, so one draw stands for all."""
    pattern.check(context.network)
    drawn = pattern.demands(context.network, random_stream(context.seed, "traffic"))
    if any(drawn.get(pair[::-1]) != count for pair, count in drawn.items()):
        raise ClashError(
            "model.mode=bidirectional does not work with traffic.symmetric=false: it needs the "
            "same demand both ways. Leave out traffic.symmetric."
        )
