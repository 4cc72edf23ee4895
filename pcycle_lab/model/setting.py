"""A key of the config, declared once as a dataclass field."""

from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass, replace
from functools import cache
from typing import Any, Literal

REQUIRED: Any = "???"
"""The default of a key that the user must give. OmegaConf reads this text as a missing value."""


@dataclass(frozen=True)
class Setting:
    """All that the schema, ``conf/``, ``--help``, the rows and the figures know of one key.

    Attributes:
        key, kind: As it is typed, such as ``traffic.hub``, and its type: ``int``, ``float``,
            ``bool`` or, for all else, ``str``. Both come from the field.
        null: What the value null stands for.
        column: Its column in ``runs.csv``, by default the key. None if it cannot change a row.
        added: True for a key that the first release did not have. At its default such a key stays
            out of ``run_id``, so that stored runs keep their ids.
        typed_as: A ``text``, a ``path`` or a ``pair`` of texts is never read as a number or link.
            A ``table`` is a list of lists, which is one value and not a sweep.
        schemes: The schemes in which it has a meaning, unless that is all of them.
        if_idle: Why it is ignored where it has no meaning. Without this it is refused there.
        of_method: Whether it says how a problem is solved, and not which problem that is.
        own: For a group that takes a user's function: the arguments that it is called with.
        lends: A dataclass of those of our keys that such a function's runs have too.
        reserved: Whether such a key stays ours even where the user's config sets it.
        heading, phrase, phrases: Its name on an axis, the words that state a value, and other words
            for particular values.
        told: When a title states it: ``always``, if it is ``unusual``, or only if it was ``swept``.
    """

    default: Any
    help: str
    key: str = ""
    kind: str = "str"
    null: str = ""
    column: str | None = ""
    added: bool = False
    typed_as: Literal["value", "text", "path", "pair", "table"] = "value"
    schemes: frozenset[str] = frozenset()
    if_idle: str = ""
    of_method: bool = False
    own: str = ""
    lends: type | None = None
    reserved: bool = False
    heading: str = ""
    phrase: str = "{}"
    phrases: Mapping[Any, str] = field(default_factory=dict)
    told: Literal["always", "unusual", "swept"] = "unusual"

    @property
    def explained(self) -> str:
        """Its help, and what null stands for."""
        return f"{self.help} Null means {self.null}." if self.null else self.help

    def applies_to(self, scheme: str) -> bool:
        """Whether it has a meaning in ``scheme``."""
        return not self.schemes or scheme in self.schemes


def setting(default: Any, help: str, **facts: Any) -> Any:
    """Declare a dataclass field as a setting. ``facts`` are the attributes of :class:`Setting`."""
    return field(default=default, metadata={"setting": Setting(default, help, **facts)})


def settings_of(declaring: type, prefix: str = "") -> dict[str, Setting]:
    """The settings that a class declares, by their fields. ``prefix`` goes before each key."""
    return _settings_among(fields(declaring), prefix) if is_dataclass(declaring) else {}


@cache
def _settings_among(all_fields: tuple[Field[Any], ...], prefix: str) -> dict[str, Setting]:
    found = {}
    for declared in all_fields:
        if one := declared.metadata.get("setting"):
            key, kind = prefix + declared.name, _type_name(declared.type)
            column = key if one.column == "" else one.column
            found[declared.name] = replace(one, key=key, kind=kind, column=column)
    return found


def _type_name(annotation: object) -> str:
    name = getattr(annotation, "__name__", str(annotation)).removesuffix(" | None")
    return name if name in ("int", "float", "bool") else "str"
