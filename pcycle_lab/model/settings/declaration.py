"""How a dataclass field becomes a setting."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

REQUIRED: Any = "???"
"""The default of a key that the user must give. OmegaConf reads this text as a missing value."""


@dataclass(frozen=True)
class Setting:
    """One key of the config.

    Attributes
    ----------
    key
        As it is typed, such as ``traffic.hub``.
    kind
        The type of its value: ``"int"``, ``"float"``, ``"bool"`` or, for all else, ``"str"``.
    column
        Its column in ``runs.csv``. None if it cannot change a row.
    added
        True for a key that the first release did not have. At its default such a key stays out
        of ``run_id``, so that stored runs keep their ids.
    schemes
        The schemes in which it has a meaning, unless that is all of them.
    """

    key: str
    kind: str
    default: Any
    help: str
    column: str | None
    added: bool = False
    schemes: tuple[str, ...] = ()


def setting(
    default: Any,
    help: str,
    *,
    column: str | None = "",
    added: bool = False,
    schemes: tuple[str, ...] = (),
) -> Any:
    """Declare a dataclass field as a setting. Unless ``column`` says otherwise, it is the key."""
    metadata = {"help": help, "column": column, "added": added, "schemes": schemes}
    return field(default=default, metadata=metadata)


def settings_of(declaring: type, prefix: str = "") -> list[Setting]:
    """The settings that a dataclass declares, with ``prefix`` before each key."""
    found = []
    for declared in fields(declaring):
        if not declared.metadata:
            continue
        key, column = prefix + declared.name, declared.metadata["column"]
        kind = str(declared.type).removesuffix(" | None")
        found.append(
            Setting(
                key,
                kind if kind in ("int", "float", "bool") else "str",
                declared.default,
                declared.metadata["help"],
                key if column == "" else column,
                declared.metadata["added"],
                declared.metadata["schemes"],
            )
        )
    return found
