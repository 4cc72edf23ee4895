"""Making a method from its config, which may name code outside the package."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.problem import Method


def is_outside(config: Mapping[str, Any]) -> bool:
    return not str(config.get("_target_")).startswith("pcycle_lab.")


def make_method(config: Mapping[str, Any]) -> Method:
    """``_target_`` is a class of methods, or a function of problem, search and the other keys."""
    method: Method = _instantiate(config)
    if not callable(method):
        raise InputError(f"{config['_target_']} is no method: it needs __call__(problem, search).")
    return method


def _instantiate(config: Mapping[str, Any]) -> Any:
    # Not hydra.utils.instantiate, which would read ${x} in users' text a second time.
    from hydra._internal.utils import _locate

    if "_target_" not in config:
        raise InputError(
            "A method's config needs _target_, such as `_target_: my_module.MyMethod`."
        )
    keys = {
        key: _instantiate(value) if isinstance(value, dict) and "_target_" in value else value
        for key, value in config.items()
        if not key.startswith("_")
    }
    name = config["_target_"]
    try:
        target = _locate(name)
        if config.get("_partial_") or (inspect.isfunction(target) and _needs_more(target, keys)):
            inspect.signature(target).bind_partial(**keys)
            return partial(target, **keys)
        return target(**keys)
    except InputError:
        raise
    except Exception as error:
        cause = error.__cause__ or error
        raise InputError(
            f"Cannot make the method {name}: {type(cause).__name__}: {cause}"
        ) from None


def _needs_more(function: Any, keys: Mapping[str, Any]) -> bool:
    try:
        inspect.signature(function).bind(**keys)
    except TypeError:
        return True
    return False
