"""From a row's setting columns back to the ``KEY=VALUE`` arguments that make its run."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Quote, QuotedString

from pcycle_lab.errors import InputError
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import is_text, typed_as
from pcycle_lab.harness.config.typed_text import quoted
from pcycle_lab.harness.planning.expansion import flat_settings, lent_keys
from pcycle_lab.harness.store.table import Row
from pcycle_lab.model.kinds import SETTINGS, kind_of
from pcycle_lab.model.parts.metrics import BETTER

_ALWAYS_NAMED = ("network", "traffic", "method", "seed")
# Matches "cost239"
_PLAIN_WORD = re.compile(r"(?!(?:null|true|false|inf|nan)\Z)[a-z][a-z0-9_./-]*", re.IGNORECASE)


def input_keys(row: Row) -> list[str]:
    """The keys that named the run's input files. The row has only each file's name and digest."""
    groups = kind_of(row).group_names
    return [f"{group}.path" for group in groups if {f"{group}.path", f"{group}.digest"} <= {*row}]


def arguments_for(row: Row, files: Mapping[str, str], configs: Configs) -> list[str]:
    """The run's choices, and each key that differs from their defaults. ``files`` has the paths."""
    choices = _choices(row, configs)
    config = configs.compose([f"{group}={choice}" for group, choice in choices.items()])
    usual = configs.compose([]).hydra.runtime.choices
    arguments = [
        f"{group}={choice}"
        for group, choice in choices.items()
        if group in _ALWAYS_NAMED or choice != usual.get(group)
    ]
    for key, default in _defaults(flat_settings(config), row).items():
        column = (key in SETTINGS and SETTINGS[key].column) or key
        value = files.get(key) or _value(key, row.get(column), default)
        if _must_be_given(key, value, default):
            arguments.append(f"{key}={_written(key, value)}")
    return arguments


def _choices(row: Row, configs: Configs) -> dict[str, str]:
    choices = {group: row[group] for group in configs.kind.group_names if group in row}
    # These two choices put the network's name in the place of their own.
    if "network.path" in row and row.get("network") == Path(row["network.path"]).stem:
        choices["network"] = "file"
    elif "network.name" in row and row.get("network") == row["network.name"]:
        choices["network"] = "topohub"
    for group, choice in choices.items():
        if choice not in configs.choices(group):
            raise InputError(
                f"The run used {group}={choice}, whose config was not found. Add --config-dir DIR "
                f"to name the folder that holds {group}/{choice}.yaml. A function that was given "
                "to sweep() has none, so repeat such a run from Python."
            )
    return choices


def _defaults(settings: dict[str, Any], row: Row) -> dict[str, Any]:
    """Each key that the run has, with the value that it takes unless one is given."""
    settings = lent_keys(settings) | settings
    if "traffic.symmetric" in row and settings.get("traffic.symmetric", False) is None:
        settings = settings | {"traffic.symmetric": row.get("model.mode") == "bidirectional"}
    return settings


def _must_be_given(key: str, value: Any, default: Any) -> bool:
    """An empty cell is null, unless the key cannot be null and so had no meaning in the run."""
    if value is not None or default is None:
        # To a user's own code, 2 and 2.0 are two values.
        same = value == default if key in SETTINGS else repr(value) == repr(default)
        return not same or key in _ALWAYS_NAMED
    if key in SETTINGS:
        return SETTINGS[key].default is None
    # `_target_` is recorded only if it is overridden, and a column's direction never.
    return not (key.partition(".")[2].startswith("_") or key.startswith(f"{BETTER}."))


def _value(key: str, cell: Any, default: Any) -> Any:
    """Undo what a column does to a value: lists become JSON, and numbers and text look alike."""
    if key in ("fibres", "warmup") and str(cell).isdecimal():
        return int(cell)
    if cell is not None and str(cell) == default:
        return default
    if isinstance(cell, str) and cell.startswith("[") and not is_text(key):
        with suppress(ValueError):
            return cell if isinstance(default, str) else json.loads(cell)
    return cell


def _written(key: str, value: Any) -> str:
    if value is not None and is_text(key):
        return quoted(str(value))
    if value is not None and typed_as(key) == "pair":
        return f"[{','.join(quoted(str(name)) for name in value)}]"
    if key in SETTINGS and SETTINGS[key].kind == "float" and isinstance(value, float):
        return repr(value).removesuffix(".0")
    return _in_hydras_grammar(value)


def _in_hydras_grammar(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_in_hydras_grammar, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{k}:{_in_hydras_grammar(v)}" for k, v in value.items()) + "}"
    if isinstance(value, str) and not _PLAIN_WORD.fullmatch(value):
        return QuotedString(value.replace("${", r"\${"), Quote.double).with_quotes()
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)
