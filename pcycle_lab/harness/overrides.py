"""Reading KEY=VALUE arguments: Hydra's grammar, except that names and paths stay as typed."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import QuotedString
from hydra.errors import HydraException

from pcycle_lab.errors import InputError
from pcycle_lab.harness.configs import Configs

MAX_RUNS = 1_000_000

TEXT_KEYS = frozenset({"out", "network.path", "network.name", "traffic.path", "traffic.hub"})
_LAUNCHER_KEYS = ("hydra/launcher", "hydra.launcher.", "hydra.job.env_set.", "hydra.job.name")
_ITEM = re.compile(r"""\s*(?:"([^"]*)"\s*|'([^']*)'\s*|([^,]*))(,|\Z)""")

Axes = dict[str, tuple[Any, ...]]
"""The values that each key takes."""


@dataclass
class Overrides:
    axes: Axes = field(default_factory=dict)
    launcher: list[str] = field(default_factory=list)
    """Arguments for Hydra's launcher, as they were typed."""


def parse_overrides(arguments: Iterable[str], configs: Configs, *, sweep: bool) -> Overrides:
    overrides = Overrides()
    for argument in arguments:
        prefixed, equals, text = argument.partition("=")
        key = prefixed.lstrip("+")
        if not equals or not key or key.startswith("~"):
            raise InputError(f"Expected KEY=VALUE, such as max_hops=6, but got {argument!r}.")
        if key.startswith(_LAUNCHER_KEYS):
            overrides.launcher.append(argument)
        elif key.startswith(("hydra.", "hydra/")):
            raise InputError(
                f"{key} has no meaning here. out=FOLDER sets where results go, -m starts a sweep, "
                "and hydra/launcher and hydra.launcher.* say where it runs."
            )
        elif key in overrides.axes:
            raise InputError(f"{key} is given twice. To sweep it, write -m {key}=A,B.")
        elif not text.strip():
            raise InputError(f"{key} has no value. Give one, or leave the key out.")
        elif key in TEXT_KEYS:
            overrides.axes[key] = _texts(key, text, sweep and key != "out")
        else:
            overrides.axes[key] = _values(key, text, configs, sweep)
    return overrides


def _values(key: str, text: str, configs: Configs, sweep: bool) -> tuple[Any, ...]:
    parser = OverridesParser.create(configs.loader)
    try:
        override = parser.parse_overrides([f"{key}={text}"])[0]
        if not override.is_sweep_override():
            return (override.value(),)
        if not sweep:
            raise InputError(f"{key}={text} has several values. Add -m to sweep them.")
        values = list(islice(override.sweep_iterator(), MAX_RUNS + 1))
    except HydraException:
        raise InputError(
            f"Cannot read {key}={text}. Write one value, a list such as 1,2,3, or range(1,4)."
        ) from None
    if not values:
        raise InputError(f"{key}={text} gives no value. A range stops before its end.")
    return tuple(value.text if isinstance(value, QuotedString) else value for value in values)


def _texts(key: str, text: str, sweep: bool) -> tuple[str | None, ...]:
    """In a sweep, commas part the values unless they are quoted or in an existing file's name."""
    is_path = key.endswith(("path", "out"))
    if is_path and os.path.lexists(text):
        return (text,)
    items, start = [], 0
    while item := _ITEM.match(text, start):
        items.append(item)
        start = item.end()
        if not item[4]:
            break
    texts: list[str | None] = []
    for double, single, bare, _ in [item.groups() for item in items]:
        if len(items) > 1 and not sweep:
            return (text,)
        if bare is None:
            texts.append(double or single or "")
        elif bare == "null":
            texts.append(None)
        else:
            # Hydra's own way to write brackets and spaces is a backslash before each.
            literal = os.name == "nt" or os.path.lexists(bare)
            texts.append(bare if literal else re.sub(r"\\([ ()\[\]{}=:])", r"\1", bare.strip()))
    return tuple(texts)
