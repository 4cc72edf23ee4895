"""From swept keys to the typed settings of each run.

Hydra composes once for each choice of the config groups. Composing once for each run would cost
more than most runs do.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import Any

from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import (
    Axes,
    Chosen,
    combinations,
    is_text,
    require_few_enough,
    typed_as,
)
from pcycle_lab.harness.config.schema import PART_OF_SCHEMA
from pcycle_lab.model.kinds import SETTINGS
from pcycle_lab.model.kinds.kind import TaskKind
from pcycle_lab.model.options import as_int_if_whole
from pcycle_lab.model.parts import PARTS, Part
from pcycle_lab.model.setting import Setting, settings_of

_KINDS = {
    "IntegerNode": "a whole number",
    "FloatNode": "a number",
    "BooleanNode": "true or false",
    "StringNode": "text",
}
_OF_SOME_SCHEMES = {key for key, one in SETTINGS.items() if one.schemes and not one.if_idle}


@dataclass(frozen=True)
class Point:
    """One run's settings.

    Attributes:
        values: Each setting under its dotted key, and each group's choice under the group's name.
        parts: The part that each group's config extends, if it extends one.
        declared: The groups' keys that are ours. The others belong to the user's code.
        overridden: The keys with a leading ``_``, as ``_target_``, that differ from their file.
    """

    values: dict[str, Any]
    parts: Mapping[str, Part]
    declared: frozenset[str]
    overridden: frozenset[str]

    def under(self, group: str) -> dict[str, Any]:
        """The keys of one group, without its name before them."""
        return self._by_group.get(group, {})

    @cached_property
    def _by_group(self) -> dict[str, dict[str, Any]]:
        groups: dict[str, dict[str, Any]] = {}
        for key, value in self.values.items():
            group, dot, name = key.partition(".")
            if dot:
                groups.setdefault(group, {})[name] = value
        return groups

    def ours(self, group: str) -> dict[str, Any]:
        """Those of the group's keys that we declare."""
        return {k: v for k, v in self.under(group).items() if f"{group}.{k}" in self.declared}

    def choice(self, group: str) -> str:
        """A text that is equal for points which agree on the whole group."""
        return repr((group, self.values[group], self.under(group)))

    def target_config(self, group: str) -> dict[str, Any]:
        """The group's keys as the nested config that its ``_target_`` is made from."""
        lent = self.declared & {one.key for one in _lendable(group).values()}
        return nested({k: v for k, v in self.under(group).items() if f"{group}.{k}" not in lent})


def expand(axes: Axes, configs: Configs) -> Iterator[Point]:
    """Every combination of the keys, each applied only where the chosen groups have it."""
    groups = configs.kind.group_names
    values = {g: [_as_chosen(value) for value in axes[g]] for g in groups if g in axes}
    for group, choices in values.items():
        for choice in choices:
            if choice.has_file:
                configs.require_choice(group, choice.name)
    require_few_enough(combinations(axes))
    preset = configs.preset(axes)
    for combination in product(*values.values()):
        chosen = dict(zip(values, combination, strict=True))
        files = [f"{group}={choice.name}" for group, choice in chosen.items() if choice.has_file]
        config = configs.compose([*preset, *files])
        is_plain = configs.primary == configs.kind.config and not preset
        plain = config if is_plain else _plain_twin(config, configs)
        yield from _Composition(config, plain, configs.kind, chosen).points(axes)


def _as_chosen(value: Any) -> Chosen:
    return value if isinstance(value, Chosen) else Chosen(value, {})


def _plain_twin(config: DictConfig, configs: Configs) -> DictConfig:
    """The same choices in each group, without what a preset or another primary config sets."""
    groups = configs.kind.group_names
    for group in groups:
        if not isinstance(config[group], DictConfig):
            raise InputError(
                f"The config sets `{group}: {config[group]}` as a value. Choose it in the "
                f"config's defaults, with `- override /{group}: {config[group]}`."
            )
    chosen = config.hydra.runtime.choices
    return configs.compose(
        [f"{group}={chosen[group]}" for group in groups if chosen.get(group)], configs.kind.config
    )


class _Composition:
    """One composed config, to which the other keys are applied without composing again."""

    def __init__(
        self, config: DictConfig, plain: DictConfig, kind: TaskKind, chosen: Mapping[str, Chosen]
    ) -> None:
        self._config = config
        self._groups = groups = kind.group_names
        self._scratch: DictConfig | None = None
        # A user's own config.yaml may be older than some of the groups.
        files = config.hydra.runtime.choices
        self._fileless = {group: one.name for group, one in chosen.items() if not one.has_file}
        self._brought = {f"{g}.{k}": v for g, one in chosen.items() for k, v in one.keys.items()}
        composed = {k: v for k, v in flat_settings(config).items() if self._has_file(k)}
        names = {g: files.get(g) or kind.settings[g].default for g in groups} | self._fileless
        self._base = composed | names | self._brought
        self._plain = self._base if plain is config else flat_settings(plain) | self._brought
        self._parts = {
            g: part for g in filter(self._has_file, groups) if (part := self._part_of(g))
        }
        self._lent = lent_keys(self._base)
        self._base |= self._lent
        declared = (one.key for part in self._parts.values() for one in part.settings.values())
        self._declared = frozenset([*self._lent, *declared])

    def _has_file(self, key: str) -> bool:
        return key.partition(".")[0] not in self._fileless

    def _part_of(self, group: str) -> Part | None:
        """A part without keys needs no schema, and is known by its file's name."""
        if part := PART_OF_SCHEMA.get(OmegaConf.get_type(self._config, group) or dict):
            return part
        named = PARTS[group].get(self._base[group])
        return named if named and not named.settings and not self._config[group] else None

    def points(self, axes: Axes) -> Iterator[Point]:
        """A point for each combination of the swept keys that this config has."""
        swept = self._swept(axes)
        self._require_given(swept)
        as_typed = {key for key in swept if typed_as(key) != "value"} | self._brought.keys()
        hidden = [key for key in self._base if key.partition(".")[2].startswith("_")]
        for values in product(*swept.values()):
            given = dict(zip(swept, values, strict=True))
            overridden = frozenset(
                key for key in hidden if given.get(key, self._base[key]) != self._plain.get(key)
            )
            yield Point(self._settings(given, as_typed), self._parts, self._declared, overridden)

    def _swept(self, axes: Axes) -> dict[str, list[Any]]:
        """The typed values of each key that this config has. The groups are already chosen."""
        return {
            key: [self._typed(key, value) for value in values]
            for key, values in axes.items()
            if key in self._base and key not in self._groups
        }

    def _settings(self, given: dict[str, Any], as_typed: Container[str]) -> dict[str, Any]:
        """All of one run's settings, with interpolations resolved except in ``as_typed``."""
        settings = self._base | given
        if linked := [k for k, v in settings.items() if _is_link(v) and k not in as_typed]:
            settings |= self._resolved(given, linked)
        for key in _OF_SOME_SCHEMES & self._declared:
            if not SETTINGS[key].applies_to(settings["scheme"]):
                del settings[key]
        return settings

    def _require_given(self, swept: Mapping[str, Any]) -> None:
        for key, value in self._base.items():
            if value == MISSING and key not in swept:
                group = key.partition(".")[0]
                raise InputError(f"{group}={self._base[group]} needs {key}. Add {key}=….")

    def _typed(self, key: str, value: Any) -> Any:
        """``value`` as the type that the key's schema gives it, if it has one."""
        node = self._node(key)
        kind = _KINDS.get(type(node).__name__)
        if kind is None or (is_text(key) and value is not None) or _is_link(value):
            return value
        try:
            if isinstance(value, bool) and kind == "a number":
                raise TypeError
            whole = kind == "a whole number"
            return node.validate_and_convert(as_int_if_whole(value) if whole else value)
        except (OmegaConfBaseException, TypeError, OverflowError):
            optional = " or null" if node._is_optional() else ""
            shown = "null" if value is None else repr(value)
            raise InputError(f"{key} must be {kind}{optional}, not {shown}.") from None

    def _node(self, key: str) -> Any:
        if key in self._lent:
            group, _, name = key.partition(".")
            return OmegaConf.structured(SETTINGS[group].lends)._get_node(name)
        if not self._has_file(key):
            return None
        parent, _, name = key.rpartition(".")
        return (OmegaConf.select(self._config, parent) if parent else self._config)._get_node(name)

    def _resolved(self, given: Mapping[str, Any], linked: Sequence[str]) -> dict[str, Any]:
        """The values of interpolations such as ``${seed}``, in this run."""
        if self._scratch is None:
            self._scratch = deepcopy(self._config)
        try:
            for key, value in given.items():
                literal = is_text(key) and value is not None
                text = value.replace("${", r"\${") if literal else value
                OmegaConf.update(self._scratch, key, text, force_add=True)
            return {key: _plain(self._scratch, key) for key in linked}
        except OmegaConfBaseException as error:
            raise InputError(f"{', '.join(linked)}: {str(error).splitlines()[0]}.") from None


def lent_keys(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Our keys that work on the user's own code which was chosen, each with its value.

    If the user's config has a key of that name it is theirs, unless ours is ``reserved``.
    """
    groups = [key.removesuffix("._target_") for key in settings if key.endswith("._target_")]
    return {
        one.key: settings.get(one.key, one.default)
        for group in groups
        for one in _lendable(group).values()
        if one.reserved or one.key not in settings
    }


def _lendable(group: str) -> dict[str, Setting]:
    lends = SETTINGS[group].lends if group in SETTINGS else None
    return settings_of(lends, f"{group}.") if lends else {}


@cache
def key_owners(configs: Configs) -> dict[str, list[str]]:
    """Every key, with the choices of its group that have it."""
    owners: dict[str, list[str]] = {
        known: [] for known in (*configs.kind.group_names, *flat_settings(configs.compose([])))
    }
    for group in configs.kind.group_names:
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
    help_hint = f" See pcycle-lab {configs.kind.command} --help."
    return InputError(f"There is no setting {key!r}.{hint or help_hint}")


def flat_settings(config: DictConfig) -> dict[str, Any]:
    """The config's settings under dotted keys, with interpolations left as they are."""

    def walk(prefix: str, node: Any) -> Iterator[tuple[str, Any]]:
        for name, value in node.items():
            if isinstance(value, dict):
                yield from walk(f"{prefix}{name}.", value)
            else:
                yield f"{prefix}{name}", value

    tree: Any = OmegaConf.to_container(config)
    del tree["hydra"]
    return dict(walk("", tree))


def nested(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings under dotted keys as a tree again."""
    tree: dict[str, Any] = {}
    for key, value in settings.items():
        *parents, name = key.split(".")
        branch = tree
        for parent in parents:
            branch = branch.setdefault(parent, {})
        branch[name] = value
    return tree


def _plain(config: DictConfig, key: str) -> Any:
    value = OmegaConf.select(config, key, throw_on_missing=True)
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value


def _is_link(value: Any) -> bool:
    return isinstance(value, str) and "${" in value
