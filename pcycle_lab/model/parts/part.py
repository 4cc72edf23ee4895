"""What every part's record holds, and the table that lists them all."""

import pkgutil
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from pcycle_lab.errors import require_choice
from pcycle_lab.model.setting import REQUIRED, Setting, settings_of

_Keys = TypeVar("_Keys", bound=type)


@dataclass(frozen=True)
class NoKeys:
    """The keys of a part that has none."""


@dataclass(frozen=True, eq=False)
class Part:
    """One choice of a key such as ``method``, which is its ``group``. Making a record lists it.

    Attributes:
        code: A class that is made from the keys, or a function ``f(keys, context)``. It is named as
            ``module:name`` below the package, because importing most code loads compiled kernels.
        summary: One sentence for ``list`` and for its config file.
        keys: A dataclass that declares its settings, and for a method its traits.
        label, phrase: Its name in figures and tables, and the words that state it, if they differ.
        look: The colour and the matplotlib marker of its series. Without them it is given some.
        schema: The name by which config files extend its keys, if that is not ``NAME_GROUP``.
    """

    group: str
    name: str
    code: str
    summary: str = ""
    keys: type = NoKeys
    label: str = ""
    phrase: str = ""
    look: tuple[str, str] | None = None
    schema: str = ""

    def __post_init__(self) -> None:
        PARTS[self.group][self.name] = self

    @property
    def settings(self) -> dict[str, Setting]:
        """Its keys, by their names within the group."""
        return settings_of(self.keys, f"{self.group}.")

    @property
    def schema_name(self) -> str:
        """The name by which config files extend its keys."""
        return self.schema or f"{self.name}_{self.group}"

    @property
    def needs_keys(self) -> bool:
        """Whether its name alone is too little, as that of ``file`` is."""
        return any(one.default == REQUIRED for one in self.settings.values())


PARTS: defaultdict[str, dict[str, Part]] = defaultdict(dict)
"""Each group's parts by name, in the order in which figures and tables list them."""


def part(group: str, name: str, code: str, **facts: Any) -> Callable[[_Keys], _Keys]:
    """Declare a part with the decorated dataclass as its keys, and its docstring as its summary."""

    def with_keys(keys: _Keys) -> _Keys:
        Part(group, name, code, keys.__doc__ or "", keys, **facts)
        return keys

    return with_keys


def part_named(group: str, name: str) -> Part:
    """The part that a name alone stands for, or an InputError that lists those of the group."""
    require_choice(group, name, *(one.name for one in PARTS[group].values() if not one.needs_keys))
    return PARTS[group][name]


def load(code: str) -> Any:
    """Import what a record names as ``module:name``. Only the layers above that code call this."""
    return pkgutil.resolve_name(f"pcycle_lab.{code}")
