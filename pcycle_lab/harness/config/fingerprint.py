"""A digest of a function that has no file, with everything that it uses.

A pickle will not do for that, since its bytes change with a cell's number and with each restart.
"""

import copyreg
import dis
import hashlib
import sys
from collections.abc import Iterator, Mapping
from functools import cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, type(...))
_NO_BEHAVIOUR = {"__dict__", "__weakref__", "__doc__", "__firstlineno__", "_abc_impl"}
_NO_BEHAVIOUR |= {"__slotnames__", "__annotations__", "__dataclass_fields__"}


class Fingerprint:
    """Walks all that ``value`` reaches. What can be imported counts only by its name.

    Attributes:
        modules: The top-level modules of those names, and those that its code imports.
        unimportable: The modules, such as ``__main__``, whose code it had to read instead.
    """

    def __init__(self, value: object) -> None:
        self.modules: set[str] = set()
        self.unimportable: set[str] = set()
        # It holds each object, so that no other can take its id. A cycle ends at the empty text.
        self._known: dict[int, tuple[object, str]] = {}
        self.digest = self._of(value)[:16]

    def _of(self, value: Any) -> str:
        if type(value) in _PLAIN:
            return repr(value)
        if id(value) not in self._known:
            self._known[id(value)] = value, ""
            parts = [type(value).__name__, *map(self._of, self._parts(value))]
            self._known[id(value)] = value, hashlib.sha256(ascii(parts).encode()).hexdigest()
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        """All that decides how ``value`` behaves."""
        if type(value) in (list, tuple):
            return list(value)
        if type(value) in (set, frozenset):
            return sorted(map(self._of, value))
        if type(value) in (dict, type(vars(object))):
            return [part for item in value.items() for part in item]
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()]
        if isinstance(value, CodeType):
            return self._of_code(value)
        if isinstance(value, ModuleType):
            is_imported = self._is_importable(value.__name__)
            return [value.__name__] if is_imported else [_without_dunders(vars(value))]
        return self._of_definition(value) if callable(value) else _reduced(value)

    def _of_definition(self, value: Any) -> list[Any]:
        module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
        if name and module and _is_found_as(module, name, value) and self._is_importable(module):
            return [module, name]
        if isinstance(value, FunctionType | type):
            self._is_importable(module or "__main__")
        if isinstance(value, FunctionType):
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            used = sorted(set(_names_in(value.__code__)) & value.__globals__.keys())
            defaults = value.__defaults__, value.__kwdefaults__
            return [
                value.__code__,
                *defaults,
                cells,
                vars(value),
                {n: value.__globals__[n] for n in used},
            ]
        if isinstance(value, type):
            own = {k: vars(value)[k] for k in sorted(vars(value).keys() - _NO_BEHAVIOUR)}
            return [name, value.__bases__, own]
        if hasattr(value, "py_func"):  # Compiled by numba, whose own state differs each time.
            return [value.py_func, value.targetoptions]
        return _reduced(value)

    def _of_code(self, code: CodeType) -> list[Any]:
        """Neither its file nor its line numbers count."""
        imports = (i.argval for i in dis.get_instructions(code) if i.opname == "IMPORT_NAME")
        self.modules.update(name.partition(".")[0] for name in imports if name)
        counts = code.co_argcount, code.co_kwonlyargcount, code.co_flags
        names = code.co_names, code.co_varnames, code.co_freevars
        return [code.co_code, code.co_exceptiontable, code.co_consts, counts, names]

    def _is_importable(self, module: str) -> bool:
        """Whether a new process finds the module. The answer is noted."""
        top = module.partition(".")[0]
        finders = (finder.find_spec(top, None) for finder in sys.meta_path)
        found = top in self.modules or (top != "__main__" and any(finders))
        (self.modules if found else self.unimportable).add(top if found else module)
        return found


def _is_found_as(module: str, name: str, value: object) -> bool:
    found: Any = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, part, None)
    return found is value or module == "builtins"


def _names_in(code: CodeType) -> Iterator[str]:
    """The global names that a function reads, also in the functions within it."""
    loads = ("LOAD_GLOBAL", "LOAD_NAME")
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in loads)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _without_dunders(names: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in names.items() if not name.startswith("__")}


def _reduced(value: Any) -> list[Any]:
    """Any other object, in the parts that pickle would make it from."""
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, cached_property):
        return [value.func]
    if hasattr(type(value), "__get__") and hasattr(value, "__wrapped__"):  # @cache, @staticmethod
        return [value.__wrapped__]
    try:
        reduce = copyreg.dispatch_table.get(type(value))
        parts = reduce(value) if reduce else value.__reduce_ex__(4)
    except (TypeError, AttributeError):  # If it matters, pickling refuses it too.
        return [repr(value)]
    if isinstance(parts, str):
        return [parts]
    return [list(part) if isinstance(part, Iterator) else part for part in parts]
