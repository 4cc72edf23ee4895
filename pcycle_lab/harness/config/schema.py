"""The schemas that Hydra checks configs against, made from the records of parts and kinds."""

from dataclasses import field, fields, make_dataclass
from typing import Any, get_type_hints

from omegaconf import MISSING

from pcycle_lab.model.kinds import TASK_KINDS
from pcycle_lab.model.kinds.kind import TaskKind
from pcycle_lab.model.options import CommandOptions
from pcycle_lab.model.parts import PARTS, Part

_TARGET = ("_target_", str, field(default=MISSING))


def _schema(name: str, keys: list[Any], bases: tuple[type, ...] = ()) -> type:
    """A dataclass of this module. A cluster's job gets Hydra's schemas, pickled by their names."""
    schema = globals()[name] = make_dataclass(name, keys, bases=bases)
    schema.__module__ = __name__
    return schema


def _of_part(part: Part) -> type:
    """Unlike the part's own dataclass this one is not frozen, so that configs can extend it."""
    types = get_type_hints(part.keys)
    keys = [(key.name, types[key.name], field(default=key.default)) for key in fields(part.keys)]
    return _schema(part.schema_name, [_TARGET, *keys] if part.group == "method" else keys)


def _of_kind(kind: TaskKind) -> type:
    """The whole config of a run. Each group holds the keys of the file that was chosen for it."""
    groups: list[Any] = [(name, Any, field(default_factory=dict)) for name in kind.group_names]
    return _schema(kind.command, groups, (CommandOptions, kind.options))


PART_OF_SCHEMA = {_of_part(part): part for group in PARTS.values() for part in group.values()}

SCHEMAS: dict[str, type] = {
    **{kind.command: _of_kind(kind) for kind in TASK_KINDS.values()},
    **{part.schema_name: schema for schema, part in PART_OF_SCHEMA.items()},
    "method": _schema("method", [_TARGET]),  # Users' copies of released files extend it.
}
"""Each schema under the name by which a config file extends it."""
