"""A user's function or object on its way to a worker, which never saw the notebook that made it."""

import functools
import io
import pickle
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self

from pcycle_lab.errors import InputError, cause_of
from pcycle_lab.harness.config.fingerprint import Fingerprint

_CACHED_FUNCTION = type(functools.cache(abs))


@dataclass(frozen=True)
class Shipped:
    """An object as it was when a sweep began.

    Attributes:
        state: A digest of all that travels with it. An edit to any of that changes the digest.
        modules: The top-level modules that it needs, which a worker imports by itself.
    """

    name: str
    state: str
    modules: frozenset[str] = field(repr=False)
    _pickled: bytes = field(repr=False)

    @classmethod
    def of(cls, value: object, name: str) -> Self:
        """Pack ``value``, with the functions, classes and variables of a notebook that it uses."""
        try:
            fingerprint = Fingerprint(value)
            pickled = _pickled(value, fingerprint.unimportable)
        except Exception as error:
            raise InputError(
                f"{name} cannot be sent to the sweep's processes ({cause_of(error)}). It may use "
                "only variables that can be pickled, and so no open file, lock or generator."
            ) from error
        return cls(name, fingerprint.digest, frozenset(fingerprint.modules), pickled)

    def unpacked(self) -> Any:
        """A new copy, so that nothing it remembers passes from run to run."""
        return pickle.loads(self._pickled)


def _pickled(value: object, unimportable: set[str]) -> bytes:
    """What the ``unimportable`` modules define travels whole, as that of ``__main__`` does."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, inner: Any) -> Any:
            # Left alone, a function under @cache would travel as nothing but its name.
            if isinstance(inner, _CACHED_FUNCTION) and inner.__module__ in unimportable:
                return _cached, (inner.__wrapped__, inner.cache_parameters())
            return super().reducer_override(inner)

    already = cloudpickle.list_registry_pickle_by_value()
    whole = [sys.modules[name] for name in unimportable - already if name in sys.modules]
    content = io.BytesIO()
    try:
        for module in whole:
            cloudpickle.register_pickle_by_value(module)
        Pickler(content).dump(value)
    finally:
        for module in whole:
            with suppress(ValueError):
                cloudpickle.unregister_pickle_by_value(module)
    return content.getvalue()


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
