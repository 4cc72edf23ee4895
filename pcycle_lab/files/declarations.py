"""What a folder says of the columns that a user added, for readers that never see their config."""

import json
from collections.abc import Collection, Iterable
from pathlib import Path

from pcycle_lab.errors import InputError, require_choice
from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.files.folder import DECLARATIONS
from pcycle_lab.model.column import Column

DECLARED = "declared_columns"
"""The key under which a frame's ``attrs`` carry them."""

Declarations = dict[str, dict[str, str]]
"""For each column, those of its ``title``, ``unit`` and ``better`` that are stated."""

_FACTS = ("title", "unit", "better")


def read_declarations(out: Path) -> Declarations:
    """The declarations of an output folder, which has none unless a run or its user wrote some."""
    file = out / DECLARATIONS
    if not file.is_file():
        return {}
    try:
        declared: Declarations = json.loads(file.read_bytes())
        stated = [(name, *fact) for name, facts in declared.items() for fact in facts.items()]
    except (ValueError, AttributeError, RecursionError):
        example = '{"delay_ms": {"title": "Delay", "unit": "ms", "better": "lower"}}'
        raise InputError(f"{file} must be JSON such as {example}. Mend or remove it.") from None
    for name, fact, value in stated:
        require_choice(f"In {file}, a key of {name}", fact, *_FACTS)
        if fact == "better":
            require_choice(f"In {file}, `better` of {name}", value, "lower", "higher")
        elif not isinstance(value, str):
            raise InputError(f"In {file}, `{fact}` of {name} must be text, not {value!r}.")
    return declared


def agreed_on(of_folders: Iterable[Declarations]) -> Declarations:
    """The declarations of several folders. Where they differ on a fact, it is unknown."""
    agreed: Declarations = {}
    for name, facts in (item for declared in of_folders for item in declared.items()):
        agreed[name] = dict(facts.items() & agreed.get(name, facts).items())
    return agreed


def declare_columns(out: Path, columns: Collection[Column]) -> None:
    """Add to a folder's declarations. Whatever the columns do not state stays as it is."""
    if not columns:
        return
    declared = read_declarations(out)
    for column in sorted(columns, key=lambda column: column.name):
        stated = {fact: getattr(column, fact) for fact in _FACTS}
        known = {
            fact: value for fact, value in stated.items() if value not in (None, "", column.name)
        }
        declared[column.name] = declared.get(column.name, {}) | known
    write_atomically(out / DECLARATIONS, json.dumps(declared, ensure_ascii=False, indent=1) + "\n")
