"""Making the object that a config's ``_target_`` names, which may be the user's own code."""

import inspect
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pcycle_lab.errors import InputError, cause_of
from pcycle_lab.model.kinds import SETTINGS
from pcycle_lab.model.own_function import same_folder


@dataclass(frozen=True)
class Configured:
    """A method, traffic or routing as its config. Unlike the object, this can always be pickled.

    Each call makes the object anew, so that nothing it remembers passes from run to run.
    """

    group: str
    config: Mapping[str, Any]

    def make(self) -> Callable[..., Any]:
        """``_target_`` is a class that takes the other keys, or a function that takes them last."""
        if "_target_" not in self.config:
            raise InputError(
                f"A {self.group}'s config needs _target_, such as `_target_: my_module.my_name`."
            )
        with same_folder():
            made: Callable[..., Any] = _instantiate(self.group, self.config)
        if not callable(made):
            raise InputError(
                f"{self.__name__} is no {self.group}: it needs "
                f"__call__({SETTINGS[self.group].own})."
            )
        return made

    def __call__(self, *arguments: Any) -> Any:
        return self.make()(*arguments)

    @property
    def __name__(self) -> str:
        return str(self.config.get("_target_"))

    def own_targets(self) -> list[str]:
        """Every ``_target_`` in the config, however deep, that lies outside this package."""
        targets = (text for key, text in texts_in(self.config) if key == "_target_")
        return [target for target in targets if not target.startswith("pcycle_lab.")]


def texts_in(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each piece of text within nested mappings and lists, with the key that holds it."""
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, Mapping):
        for name, inner in value.items():
            yield from texts_in(inner, name)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from texts_in(inner, key)


def _instantiate(group: str, config: Mapping[str, Any]) -> Any:
    # Not hydra.utils.instantiate, which would read ${x} in users' text a second time.
    keys = {key: value for key, value in config.items() if not key.startswith("_")}
    for key, value in keys.items():
        if isinstance(value, dict) and "_target_" in value:
            keys[key] = _instantiate(group, value)
    name = config["_target_"]
    try:
        target = _located(name)
        keys = {key: value for key, value in keys.items() if _is_for(target, group, key, value)}
        if config.get("_partial_") or (inspect.isfunction(target) and _needs_more(target, keys)):
            inspect.signature(target).bind_partial(**keys)
            return partial(target, **keys)
        return target(**keys)
    except InputError:
        raise
    except Exception as error:
        reason = cause_of(error.__cause__ or error)
        raise InputError(f"Cannot make the {group} {name}: {reason}") from None


def _is_for(target: Any, group: str, key: str, value: Any) -> bool:
    """Own code whose config extends one of ours need not know the keys that we added later."""
    ours = SETTINGS.get(f"{group}.{key}")
    if ours is None or not ours.added or value != ours.default:
        return True
    try:
        inspect.signature(target).bind_partial(**{key: value})
    except TypeError:
        return False
    return True


def _located(name: str) -> Any:
    """Hydra has the better messages, but a worker with our methods alone need not import it."""
    if name.startswith("pcycle_lab."):
        return pkgutil.resolve_name(name)
    from pcycle_lab.harness.config.hydra_internals import locate

    return locate(name)


def _needs_more(function: Any, keys: Mapping[str, Any]) -> bool:
    """Whether the keys alone are too few arguments, so that the function is to be called later."""
    try:
        inspect.signature(function).bind(**keys)
    except TypeError:
        return True
    return False
