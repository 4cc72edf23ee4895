"""Making the object that a config's ``_target_`` names, which may be the user's own code."""

import inspect
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from pcycle_lab.errors import InputError, cause_of
from pcycle_lab.harness.config.shipping import Shipped
from pcycle_lab.model.kinds import SETTINGS
from pcycle_lab.model.own_function import same_folder
from pcycle_lab.model.traits import Traits


@dataclass(frozen=True)
class Configured:
    """A method or other code as its config. Unlike the object, this can always be pickled.

    Each call makes the object anew, so that nothing it remembers passes from run to run.
    """

    group: str
    config: Mapping[str, Any]

    def make(self) -> Callable[..., Any]:
        """``_target_`` is a class that takes the other keys, or a function that takes them last.

        A config file gives its name, and ``sweep()`` gives it ``Shipped``.
        """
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
        return self.shipped.name if self.shipped else str(self.config.get("_target_"))

    @property
    def shipped(self) -> Shipped | None:
        """The target, if it came as an object and not as a name."""
        target = self.config.get("_target_")
        return target if isinstance(target, Shipped) else None

    @property
    def state(self) -> str:
        """Changes when other code is meant."""
        return self.shipped.state if self.shipped else self.__name__

    @property
    def is_own(self) -> bool:
        """Whether any of its code is the user's."""
        return bool(self.shipped or self.own_targets())

    def own_targets(self) -> list[str]:
        """Every name of a ``_target_``, however deep, that lies outside this package."""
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
        if isinstance(name, Shipped):
            return _with_keys(name.unpacked(), keys)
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
        raise InputError(
            f"Cannot make the {group} {getattr(name, 'name', name)}: {reason}"
        ) from None


def _with_keys(target: Any, keys: Mapping[str, Any]) -> Any:
    """A method's traits are its attributes, so they must show through."""
    if inspect.isclass(target):
        return target(**keys)
    if not keys:
        return target
    bound = partial(target, **keys)
    for holder in (getattr(target, "func", target), target):
        vars(bound).update({n: getattr(holder, n) for n in dir(holder) if _is_trait(n)})
    return bound


def _is_trait(name: str) -> bool:
    return name in (*vars(Traits()), "prepare", "program")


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
