"""From swept keys to the typed settings of each run.

Hydra composes once for each choice of network, traffic and method. Composing once for each run
would cost more than most runs do.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.harness.configs import Configs
from pcycle_lab.harness.overrides import MAX_RUNS, TEXT_KEYS, Axes
from pcycle_lab.harness.schema import GROUPS

_KINDS = {
    "IntegerNode": "a whole number",
    "FloatNode": "a number",
    "BooleanNode": "true or false",
    "StringNode": "text",
}


@dataclass(frozen=True)
class Point:
    """One run's settings under dotted keys, and the schema of each group that it chose."""

    values: dict[str, Any]
    schemas: Mapping[str, type | None]

    def under(self, prefix: str) -> dict[str, Any]:
        start = f"{prefix}."
        return {k.removeprefix(start): v for k, v in self.values.items() if k.startswith(start)}


def expand(axes: Axes, configs: Configs) -> Iterator[Point]:
    """Every combination of the keys, each applied only where the chosen groups have it."""
    for group in GROUPS:
        for choice in axes.get(group, ()):
            configs.require_choice(group, choice)
    if math.prod(map(len, axes.values())) > MAX_RUNS:
        raise InputError(f"The sweep has more than {MAX_RUNS:,} runs. Split it.")
    chosen = [[f"{group}={choice}" for choice in axes[group]] for group in GROUPS if group in axes]
    for choices in product(*chosen):
        config = configs.compose(choices)
        base = _flat(config) | {group: config.hydra.runtime.choices[group] for group in GROUPS}
        schemas = {group: OmegaConf.get_type(config, group) for group in GROUPS}
        swept = {
            key: [_typed(config, key, value) for value in values]
            for key, values in axes.items()
            if key in base and key not in GROUPS
        }
        for key, value in base.items():
            if value == MISSING and key not in swept:
                group = key.partition(".")[0]
                raise InputError(f"{group}={base[group]} needs {key}. Add {key}=….")
        scratch = None
        typed_texts = TEXT_KEYS & swept.keys()
        for values in product(*swept.values()):
            settings = base | dict(zip(swept, values, strict=True))
            linked = [k for k, v in settings.items() if _is_link(v) and k not in typed_texts]
            if linked:
                scratch = scratch or deepcopy(config)
                settings |= _resolved(scratch, {key: settings[key] for key in swept}, linked)
            yield Point(settings, schemas)


@cache
def key_owners(configs: Configs) -> dict[str, list[str]]:
    """Every key, with the choices of its group that have it."""
    owners: dict[str, list[str]] = {known: [] for known in (*GROUPS, *_flat(configs.compose([])))}
    for group in GROUPS:
        for choice in configs.choices(group):
            for name in configs.keys_in(group, choice):
                owners.setdefault(f"{group}.{name}", []).append(choice)
    return owners


def refuse_key(key: str, configs: Configs) -> InputError:
    """The error for a key that no run's config has."""
    owners = key_owners(configs)
    if owners.get(key):
        return InputError(
            f"{key} has no meaning in any of these runs: it belongs to "
            f"{key.partition('.')[0]}={' or '.join(owners[key])}. Remove it, or choose that."
        )
    inside = [known for known in owners if key in known.split(".") and "._" not in known]
    hint = f" Did you mean {' or '.join(inside)}?" if inside else did_you_mean(key, owners)
    return InputError(f"There is no setting {key!r}.{hint or ' See pcycle-lab run --help.'}")


def _flat(config: DictConfig) -> dict[str, Any]:
    def walk(prefix: str, node: Any) -> Iterator[tuple[str, Any]]:
        for name, value in node.items():
            if isinstance(value, dict):
                yield from walk(f"{prefix}{name}.", value)
            else:
                yield f"{prefix}{name}", value

    tree: Any = OmegaConf.to_container(config)
    del tree["hydra"]
    return dict(walk("", tree))


def _is_link(value: Any) -> bool:
    return isinstance(value, str) and "${" in value


def _typed(config: DictConfig, key: str, value: Any) -> Any:
    parent, _, name = key.rpartition(".")
    node: Any = (OmegaConf.select(config, parent) if parent else config)._get_node(name)
    if OmegaConf.is_config(node) or (key in TEXT_KEYS and value is not None) or _is_link(value):
        return value
    kind = _KINDS.get(type(node).__name__)
    if kind is None:
        return value
    try:
        if isinstance(value, bool) and kind == "a number":
            raise TypeError
        return node.validate_and_convert(value)
    except (OmegaConfBaseException, TypeError, OverflowError):
        optional = " or null" if node._is_optional() else ""
        shown = "null" if value is None else repr(value)
        raise InputError(f"{key} must be {kind}{optional}, not {shown}.") from None


def _resolved(config: DictConfig, swept: dict[str, Any], linked: list[str]) -> dict[str, Any]:
    """The values of interpolations such as ``${seed}``, in this run."""
    try:
        for key, value in swept.items():
            literal = key in TEXT_KEYS and value is not None
            OmegaConf.update(config, key, value.replace("${", r"\${") if literal else value)
        return {key: OmegaConf.select(config, key, throw_on_missing=True) for key in linked}
    except OmegaConfBaseException as error:
        raise InputError(f"{', '.join(linked)}: {str(error).splitlines()[0]}.") from None
