"""Reading ``KEY=VALUE`` arguments: Hydra's grammar, except that names and paths stay as typed."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from hydra.core.override_parser.types import ChoiceSweep, Glob, QuotedString, Sweep
from hydra.errors import HydraException

from pcycle_lab.errors import InputError
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.hydra_internals import override_parser
from pcycle_lab.harness.config.typed_text import read_pairs, read_texts
from pcycle_lab.model.kinds import SETTINGS

MAX_RUNS = 250_000

_LAUNCHER_KEYS = ("hydra/launcher", "hydra.launcher.", "hydra.job.env_set.", "hydra.job.name")

Axes = dict[str, tuple[Any, ...]]
"""The values that each key takes."""


@dataclass(frozen=True, eq=False)
class Chosen:
    """A group's value that brings keys of its own, as a path or a function does in Python.

    ``name`` is a file of the group, unless ``keys`` has a ``_target_`` and so stands in for one.
    """

    name: str
    keys: Mapping[str, Any]

    @property
    def has_file(self) -> bool:
        """Whether Hydra composes it."""
        return "_target_" not in self.keys


@dataclass
class Overrides:
    """A command's arguments: what to compute, and where."""

    axes: Axes = field(default_factory=dict)
    launcher: list[str] = field(default_factory=list)
    """Arguments for Hydra's launcher, as they were typed."""


def parse_overrides(arguments: Iterable[str], configs: Configs, *, sweep: bool) -> Overrides:
    """Read each argument's values. Without ``sweep``, a key may have only one."""
    overrides = Overrides()
    for argument in arguments:
        key, text = _key_and_text(argument)
        if key.startswith(_LAUNCHER_KEYS):
            overrides.launcher.append(argument)
        elif key.startswith(("hydra.", "hydra/")):
            raise InputError(
                f"{key} has no meaning here. out=FOLDER sets where results go, -m starts a sweep, "
                "and hydra/launcher and hydra.launcher.* say where it runs."
            )
        elif key in overrides.axes:
            raise InputError(f"{key} is given twice. To sweep it, write -m {key}=A,B.")
        else:
            overrides.axes[key] = _values(key, text, configs, sweep)
    require_few_enough(combinations(overrides.axes))
    return overrides


def typed_as(key: str) -> str:
    """How the value of any key is read. That of a user's own follows Hydra's grammar."""
    return SETTINGS[key].typed_as if key in SETTINGS else "value"


def is_text(key: str) -> bool:
    """Whether the key's value is one piece of a user's own text."""
    return typed_as(key) in ("text", "path")


def combinations(axes: Axes) -> int:
    """How many runs a sweep has, before those that come out the same are merged."""
    return math.prod(map(len, axes.values()))


def require_few_enough(runs: int) -> None:
    """Refuse a sweep whose plan alone would take minutes and gigabytes."""
    if runs > MAX_RUNS:
        raise InputError(
            f"The sweep has more than {MAX_RUNS:,} runs, which is the limit of one command. "
            "Split it. Several commands may share one folder."
        )


def _key_and_text(argument: str) -> tuple[str, str]:
    prefixed, equals, text = argument.partition("=")
    key = prefixed.lstrip("+")
    if key.startswith("~"):
        raise InputError(
            f"{argument} cannot remove a setting, since every run records them all. Leave it out "
            f"for the default, or write {key.lstrip('~')}=null where none is allowed."
        )
    if not equals or not key:
        raise InputError(f"Expected KEY=VALUE, such as max_hops=6, but got {argument!r}.")
    return key, text


def _values(key: str, text: str, configs: Configs, sweep: bool) -> tuple[Any, ...]:
    if not text.strip():
        raise InputError(f"{key} has no value. Give one, or leave the key out.")
    how = typed_as(key)
    if is_text(key):
        values: tuple[Any, ...] = read_texts(
            text, sweep=sweep and key != "out", is_path=how == "path", globs=key != "out"
        )
    elif how == "pair":
        values = read_pairs(key, text)
    else:
        values = _by_hydras_grammar(key, text, configs)
    if len(values) > 1 and not sweep:
        raise InputError(f"{key}={text} has several values. Add -m to sweep them.")
    if not values:
        raise InputError(f"{key}={text} gives no value. A range stops before its end.")
    return values


def _by_hydras_grammar(key: str, text: str, configs: Configs) -> tuple[Any, ...]:
    parser = override_parser(configs.loader, range=_listed_range)
    try:
        override = parser.parse_overrides([f"{key}={text}"])[0]
        values = override.sweep_iterator() if override.is_sweep_override() else [override.value()]
        return tuple(map(_plain, values))
    except HydraException as error:
        if isinstance(error.__cause__, InputError):
            raise InputError(f"{key}={text}: {error.__cause__}") from None
        raise InputError(
            f"Cannot read {key}={text}. Write one value, a list such as 1,2,3, or range(1,4)."
        ) from None


def _listed_range(start: float, stop: float | None = None, step: float = 1) -> ChoiceSweep:
    """The values ``start + i × step`` before ``stop``, in the decimals that were typed.

    This stands in for Hydra's ``range``, which adds in binary, so that ``range(0,0.9,0.3)`` gains
    0.8999999999999999, and whose values shift when they are sorted or cast.
    """
    if stop is None:
        start, stop = 0, start
    if step == 0 or not all(map(math.isfinite, (start, stop, step))):
        raise InputError("A range needs finite ends, and a step that is not 0.")
    first, end, stride = (Decimal(repr(number)) for number in (start, stop, step))
    count = math.ceil((end - first) / stride)
    require_few_enough(count)
    kind = int if all(isinstance(number, int) for number in (start, stop, step)) else float
    return ChoiceSweep(list=[kind(first + index * stride) for index in range(count)])


def _plain(value: Any) -> Any:
    """A parsed value without the parser's own types."""
    if isinstance(value, Sweep | Glob):
        raise HydraException("A sweep stands inside a list.")
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value
