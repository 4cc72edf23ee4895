"""From the Python values of ``sweep()`` to the axes that the command line would have given."""

import inspect
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pcycle_lab.errors import InputError
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import (
    Chosen,
    Overrides,
    is_text,
    parse_overrides,
    typed_as,
)
from pcycle_lab.harness.config.shipping import Shipped
from pcycle_lab.model.kinds import SETTINGS
from pcycle_lab.model.options import Model
from pcycle_lab.model.own_function import name_of
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.metrics import BETTER
from pcycle_lab.resolving.networks import network_choice, resolve_network

_SWEPT = (list, range, np.ndarray, pd.Series, pd.Index)
_SCALARS = (type(None), bool, int, float, str)


def overrides_of(keys: Mapping[str, Any], configs: Configs) -> Overrides:
    """The values that each key takes, and the words for the launcher."""
    of_hydra = [f"{key}={value}" for key, value in keys.items() if key.startswith("hydra")]
    overrides = parse_overrides(of_hydra, configs, sweep=False)
    listed = {
        k: _values(k, v) for k, v in _flat(keys, configs).items() if not k.startswith("hydra")
    }
    for key, values in listed.items():
        if key in configs.kind.group_names:
            chosen = [_chosen(key, value, listed, configs) for value in values]
            overrides.axes[key] = _told_apart(key, chosen)
        else:
            overrides.axes[key] = tuple(_plain(key, value) for value in values)
    return overrides


def _flat(keys: Mapping[str, Any], configs: Configs) -> dict[str, Any]:
    """A ``Model``, and the directions of a metric's columns, each stand for several keys."""
    flat: dict[str, Any] = {}
    for key, value in keys.items():
        inner = value
        if isinstance(value, Model):  # A simulation has no cost or capacity.
            inner = {n: v for n, v in vars(value).items() if f"model.{n}" in configs.kind.settings}
        if key in ("model", BETTER) and isinstance(inner, Mapping):
            flat |= {f"{key}.{name}": one for name, one in inner.items()}
        else:
            flat[key] = value
    return flat


def _values(key: str, value: Any) -> list[Any]:
    is_one_pair = typed_as(key) == "pair" and _are_texts(value)
    if (
        not isinstance(value, _SWEPT)
        or is_one_pair
        or (typed_as(key) == "table" and _is_table(value))
    ):
        return [value]
    if not len(value):
        raise InputError(f"{key} has no value. Give one, or leave the key out.")
    return list(value)


def _are_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _is_table(value: Any) -> bool:
    """Whether a list has rows of plain values, and not tables."""
    cells = (cell for row in value if isinstance(row, list | tuple) for cell in row)
    return not any(isinstance(cell, list | tuple) for cell in cells)


def _plain(key: str, value: Any) -> Any:
    """A value that a row can hold."""
    if isinstance(value, list | tuple):
        return [_plain(key, item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, os.PathLike) or (is_text(key) and type(value) is int):
        return str(value)
    if not isinstance(value, _SCALARS):
        raise InputError(
            f"{key} cannot be a {type(value).__name__}, since each row holds its value. Give a "
            "number, a text or a list of them."
        )
    return value


def _chosen(group: str, value: Any, keys: Iterable[str], configs: Configs) -> Chosen:
    if value is None:
        return Chosen(configs.kind.settings[group].default, {})
    if group == "network":
        return _network(value, configs)
    if callable(value) and SETTINGS[group].own:
        return _our_part(group, value) or _own_code(group, value, keys)
    if not isinstance(value, str | os.PathLike):
        function = " or a function" if SETTINGS[group].own else ""
        raise InputError(
            f"In a sweep, each {group} must be a name{function}, not {type(value).__name__}."
        )
    text, readers = os.fspath(value), (p for p in PARTS[group].values() if "path" in p.settings)
    if group != "traffic" and text not in configs.choices(group) and os.path.lexists(text):
        return next((Chosen(part.name, {"path": text}) for part in readers), Chosen(text, {}))
    return Chosen(text, {})


def _network(value: Any, configs: Configs) -> Chosen:
    if isinstance(value, str | os.PathLike):
        return Chosen(*network_choice(value, configs.choices("network")))
    contents = resolve_network(value).contents
    name = contents.network.name or "graph"
    named = replace(contents, network=replace(contents.network, name=name))
    return Chosen(name, {"_target_": Shipped.of(named, name)})


def _our_part(group: str, value: Any) -> Chosen | None:
    """An object such as ``Ts(count=100)`` is that part with those keys."""
    kind = value if inspect.isclass(value) else type(value)
    for part in PARTS[group].values():
        if f"pcycle_lab.{part.code}" == f"{kind.__module__}:{kind.__name__}":
            return Chosen(part.name, {name: getattr(value, name) for name in part.settings})
    return None


def _own_code(group: str, code: Any, keys: Iterable[str]) -> Chosen:
    """Its keys are its further parameters that have a plain default, or that the sweep gives."""
    name = getattr(code, "__name__", None) or name_of(code)
    parameters = list(inspect.signature(code).parameters.values())
    takes_any = any(one.kind is one.VAR_KEYWORD for one in parameters)
    called_with = 0 if inspect.isclass(code) else len(SETTINGS[group].own.split(","))
    by_name = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    defaults = {one.name: one.default for one in parameters[called_with:] if one.kind in by_name}
    defaults |= code.keywords if isinstance(code, partial) else {}
    own = {k: v for k, v in defaults.items() if type(v) in _SCALARS and not k.startswith("_")}
    for key in keys:
        start, _, rest = key.partition(".")
        is_taken = rest in defaults or (takes_any and key not in SETTINGS)
        if start == group and rest and (is_taken or key.startswith(f"{BETTER}.")):
            own[rest] = None  # The sweep gives its values.
    if group == "metric":
        stated = getattr(code, "better", None) or getattr(getattr(code, "func", None), "better", {})
        own = {f"better.{column}": way for column, way in dict(stated).items()} | own
    # Runs that differ only in a partial's keys have the same code.
    return Chosen(name, {"_target_": Shipped.of(_without(code, own), name), **own})


def _without(code: Any, keys: Iterable[str]) -> Any:
    if not isinstance(code, partial):
        return code
    kept = {name: value for name, value in code.keywords.items() if name not in keys}
    if not (kept or code.args or vars(code)):
        return code.func
    bare = partial(code.func, *code.args, **kept)
    vars(bare).update(vars(code))
    return bare


def _told_apart(group: str, chosen: list[Chosen]) -> tuple[Chosen, ...]:
    """Refuse two different things whose rows would bear one name."""
    states: dict[str, str | None] = {}
    for one in chosen:
        state = None if one.has_file else one.keys["_target_"].state
        if states.setdefault(one.name, state) != state:
            attribute = "name" if group == "network" else "__name__"
            raise InputError(
                f"Two values of {group} are called {one.name}, so their rows could not be told "
                f"apart. Give each a {attribute} of its own."
            )
    return tuple(chosen)
