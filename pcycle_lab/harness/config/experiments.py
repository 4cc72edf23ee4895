"""The named experiments of ``experiments/``, turned into sweeps with a user's overrides applied.

A *proved* experiment reports redundancies that must be the same on any machine. So each of its
ILP, TS and AE runs becomes a *proof*: the same problem solved by column generation, under a time
limit of its own. The letter's way of solving them, through PuLP, is kept for the *timed* runs.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hydra.core.config_store import ConfigStore
from omegaconf import MISSING, OmegaConf

from pcycle_lab.errors import InputError, require_choice
from pcycle_lab.files.rows import RESULT_ROLE, TIMING_ROLE, is_own_column
from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.overrides import Axes, parse_overrides
from pcycle_lab.model.kinds import DESIGN, TASK_KINDS, TaskKind
from pcycle_lab.model.kinds.kind import ROLE
from pcycle_lab.model.options import require_positive
from pcycle_lab.networks.bundled import STAND_INS

LETTER = ("table1", "fig2", "table2")
"""What ``reproduce`` runs when it is given no name."""

FURTHER = (
    "calibration",
    "stand_ins",
    "centralized",
    "density",
    "scaling",
    "variants",
    "schemes",
    "limits",
    "availability",
    "first_fit",
    "blocking",
)

PROOF_LIMIT_KEY, PROOF_LIMIT_S = "proof_time_limit_s", 600.0

CLOCK_KEYS = ("time_limit_s", "gap", "solver", "max_cycles_s")
"""The keys that can end a search early or change its speed. None of them reaches a proof."""

_PROVED_BY = {"ilp": "colgen", "colgen": "colgen", "ts": "ts", "ae": "ae"}


@dataclass
class ExperimentConfig:
    """An experiment's file. ``sweep``, ``cases``, ``timed`` and ``quick`` hold config keys."""

    title: str = MISSING
    command: str = DESIGN.command
    """The command whose keys it sets, and whose runs it makes."""
    kind: str = "sweep"
    """Which figures, tables and claims are made of its rows."""
    sweep: dict[str, Any] = field(default_factory=dict)
    cases: list[dict[str, Any]] = field(default_factory=list)
    """If there are any, the sweep runs once with each. One may give its rows a ``role``."""
    proved: bool = False
    """Whether the redundancies of ILP, TS and AE come from proofs."""
    timed: dict[str, Any] | None = None
    """If given, a proved sweep runs once more with these keys, through PuLP."""
    stand_in: str | None = None
    """The ``network.source`` of Net2 to Net4, except where the user has set one up."""
    quick: dict[str, Any] = field(default_factory=dict)
    """The keys that ``--quick`` replaces. Those under ``timed`` hold for the timed runs alone."""
    keeps: list[str] = field(default_factory=list)
    """Keys that users' overrides leave alone while other experiments run beside this one."""
    published: dict[str, Any] = field(default_factory=dict)
    """A paper's own figures, which the report sets beside ours."""


@dataclass(frozen=True)
class Experiment:
    """An experiment ready to plan. ``kept`` names the user's keys that it did not take."""

    name: str
    config: ExperimentConfig
    sweeps: list[Axes]
    kept: list[str]
    proved: bool

    @property
    def task_kind(self) -> TaskKind:
        """What its runs compute."""
        return TASK_KINDS[self.config.command]


def task_kind_of(name: str, configs: Configs) -> TaskKind:
    """What the runs of an experiment compute."""
    return TASK_KINDS[_read(name, configs).command]


def overrides_for(kind: TaskKind, overrides: Axes, kinds: Iterable[TaskKind]) -> Axes:
    """The typed keys, less those that are only for another of the ``kinds`` that run together."""

    def keys_of(one: TaskKind) -> set[str]:
        known = {*one.settings, PROOF_LIMIT_KEY} if one is DESIGN else one.settings
        return {key for key in overrides if key in known or is_own_column(key, one)}

    foreign = {key for other in kinds for key in keys_of(other)} - keys_of(kind)
    return {key: values for key, values in overrides.items() if key not in foreign}


def named_experiments(axes: Axes, configs: Configs) -> list[str]:
    """The files of ``experiments/`` that ``+experiment=…`` names, unless it names presets."""
    ours = set(configs.choices("experiments")) - set(configs.choices(PRESET))
    names = list(axes.get(PRESET, ()))
    return names if all(isinstance(name, str) and name in ours for name in names) else []


def load_experiment(
    name: str, configs: Configs, overrides: Axes, *, quick: bool, alone: bool
) -> Experiment:
    """Read an experiment, and apply ``--quick`` and then the user's ``overrides``.

    The experiment's ``keeps`` hold only if it is not run ``alone``.
    """
    config = _read(name, configs)
    if config.command != configs.kind.command:
        raise InputError(
            f"{name} is an experiment of `pcycle-lab {config.command}`. Use that command, or "
            f"`pcycle-lab reproduce {name}`."
        )
    if ROLE in overrides:
        raise InputError(f"{ROLE} is no setting. An experiment's file gives it to a case.")
    proof_limit_s = _proof_limit_s(overrides)
    kept = [key for key in overrides if key.partition(".")[0] in config.keeps and not alone]
    taken = {
        key: values for key, values in overrides.items() if key not in (*kept, PROOF_LIMIT_KEY)
    }

    fewer = dict(config.quick if quick else {})
    fewer_timed = fewer.pop("timed", None) or {}

    def sweeps_of(case: Mapping[str, Any], last: Mapping[str, Any]) -> list[Axes]:
        settings = {ROLE: RESULT_ROLE, **config.sweep, **case, **fewer, **last}
        axes = _axes(settings, configs) | taken
        if len(axes[ROLE]) > 1 or not isinstance(axes[ROLE][0], str):
            raise InputError(f"In experiments/{name}.yaml, a role must be one word.")
        return _with_stand_in(axes, config.stand_in, configs)

    sweeps = [axes for case in config.cases or [{}] for axes in sweeps_of(case, {})]
    proved = config.proved and _can_be_proved(sweeps)
    if proved:
        timed = [] if config.timed is None else sweeps_of(config.timed, fewer_timed)
        sweeps = _proofs_and_timed_runs(sweeps, timed, proof_limit_s)
    return Experiment(name, config, sweeps, kept, proved)


def _read(name: str, configs: Configs) -> ExperimentConfig:
    configs.require_choice("experiments", name)
    ConfigStore.instance().store(group="schema", name="experiment", node=ExperimentConfig)
    config = OmegaConf.to_object(configs.compose([], f"experiments/{name}").experiments)
    if not isinstance(config, ExperimentConfig):
        raise InputError(f"experiments/{name}.yaml needs `defaults: [/schema/experiment@_here_]`.")
    require_choice(f"In experiments/{name}.yaml, command", config.command, *TASK_KINDS)
    if config.proved and config.command != DESIGN.command:
        raise InputError(f"experiments/{name}.yaml has `proved`, which is only for designs.")
    if config.timed is not None and not config.proved:
        raise InputError(f"experiments/{name}.yaml has `timed`, which needs `proved: true`.")
    return config


def _proof_limit_s(overrides: Axes) -> float:
    limit_s, *others = overrides.get(PROOF_LIMIT_KEY, (PROOF_LIMIT_S,))
    if others:
        raise InputError(f"{PROOF_LIMIT_KEY} cannot be swept. Give one number of seconds.")
    require_positive(PROOF_LIMIT_KEY, limit_s)
    return float(limit_s)


def _axes(settings: Mapping[str, Any], configs: Configs) -> Axes:
    """Read a file's keys as if they had been typed, so that ``range(10)`` works in both."""

    def text(value: Any) -> str:
        if isinstance(value, list):
            return ",".join(map(text, value))
        return "null" if value is None else str(value)

    arguments = [f"{key}={text(value)}" for key, value in settings.items()]
    return parse_overrides(arguments, configs, sweep=True).axes


def _with_stand_in(axes: Axes, source: str | None, configs: Configs) -> list[Axes]:
    """One sweep for each network, in which ``source`` replaces the package's own stand-ins."""
    if source is None or "network.source" in axes or "network" not in axes:
        return [axes]
    sweeps = []
    for network in axes["network"]:
        sweep = axes | {"network": (network,)}
        if _is_packaged_stand_in(network, configs):
            sweep["network.source"] = (source,)
        sweeps.append(sweep)
    return sweeps


def _is_packaged_stand_in(network: str, configs: Configs) -> bool:
    """False once the user has edited the network's config, or has one in ``--config-dir``."""
    if network not in STAND_INS:
        return False
    if configs.folder and (configs.folder / "network" / f"{network}.yaml").is_file():
        return False
    keys: Any = OmegaConf.to_container(configs.compose([f"network={network}"]).network)
    return bool(keys.get("source") == STAND_INS[network])


def _can_be_proved(sweeps: list[Axes]) -> bool:
    """Without conversion a proof is out of reach, and every run would last its whole limit."""
    return not any("none" in axes.get("model.conversion", ()) for axes in sweeps)


def _proofs_and_timed_runs(sweeps: list[Axes], timed: list[Axes], limit_s: float) -> list[Axes]:
    """Every sweep as proofs, and then the ``timed`` ones once more through PuLP."""
    proofs = [part for axes in sweeps + timed for part in _proofs(axes, limit_s)]
    return proofs + [
        part | {ROLE: (TIMING_ROLE,)} for axes in timed for part in _through_pulp(axes)
    ]


def _proofs(axes: Axes, limit_s: float) -> list[Axes]:
    """A sweep for each method, changed so that no clock can decide a letter's redundancy."""
    # Listing the cycles has a clock too. ER needs the list, and has no other limit.
    unhurried: Axes = {"max_cycles_s": (max(limit_s, PROOF_LIMIT_S),)}
    to_the_end: Axes = {"method.engine": ("colgen",), "time_limit_s": (limit_s,), "gap": (0,)}
    if "method" not in axes:
        return [axes | unhurried]
    sweeps = []
    for method in axes["method"]:
        sweep = axes | {"method": (_PROVED_BY.get(method, method),)}
        if method in _PROVED_BY:
            sweep |= unhurried | to_the_end
        elif method == "er":
            sweep |= unhurried
        sweeps.append(sweep)
    return sweeps


def _through_pulp(axes: Axes) -> list[Axes]:
    """The sweep's ILP, TS and AE as the letter solves them, unless the user chose an engine."""
    wanted = ("ilp", "ts", "ae") if "pulp" in axes.get("method.engine", ("pulp",)) else ("ilp",)
    methods = tuple(method for method in axes.get("method", ()) if method in wanted)
    return [axes | {"method": methods, "method.engine": ("pulp",)}] if methods else []
