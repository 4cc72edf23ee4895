"""Hydra's own flags: those that work here, and what to type in place of the others."""

from argparse import SUPPRESS, Action, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.model.kinds.kind import TaskKind

_INSTEAD = {
    ("--info", "-i"): "`pcycle-lab list` names every choice, and `--cfg job` prints the config.",
    ("--package", "-p"): "`--cfg job` prints the whole config.",
    ("--hydra-help",): "`pcycle-lab run --help` lists the settings, the launcher's included.",
    ("--shell-completion", "-sc"): (
        "There is no tab completion. `pcycle-lab list` names the choices, and `pcycle-lab run "
        "--help` the keys."
    ),
    ("--experimental-rerun",): "`pcycle-lab rerun DIR RUN_ID` repeats a stored run.",
}


def add_hydra_flags(parser: ArgumentParser) -> None:
    """Declare the flags that every command which composes configs has."""
    add = parser.add_argument
    add("-m", "--multirun", action="store_true", help="sweep KEY=A,B")
    add("-r", "--run", action="store_true", help=SUPPRESS)  # Hydra's word for the default.
    folder = ("--config-dir", "-cd", "--config-path", "-cp")
    add(*folder, type=Path, metavar="DIR", help="your own configs")
    add("--config-name", "-cn", metavar="NAME", help="the config to start from")
    add("-c", "--cfg", action=_OnlyJob, metavar="job", help="print the config, and run nothing")
    add("--resolve", action="store_true", help="as in Hydra; --cfg always resolves")
    for flags, remedy in _INSTEAD.items():
        add(*flags, action=_NotOffered, nargs="?", const=remedy, help=SUPPRESS)


def configs_and_words(arguments: Namespace, kind: TaskKind = DESIGN) -> tuple[Configs, list[str]]:
    """The configs that the flags ask for, and the command's other words.

    A ``--config-name`` that is an experiment's stands for ``+experiment=NAME``.
    """
    configs = Configs(arguments.config_dir, kind=kind)
    name = (arguments.config_name or kind.config).removesuffix(".yaml")
    experiment = name.removeprefix("experiments/")
    is_primary = name == experiment and configs.file(f"{name}.yaml")
    if not is_primary and experiment in configs.choices("experiments"):
        return configs, [*arguments.words, f"+{PRESET}={experiment}"]
    return configs if name == kind.config else Configs(configs.folder, name, kind), arguments.words


class _OnlyJob(Action):
    def __call__(
        self, parser: ArgumentParser, given: Namespace, value: Any, flag: str | None = None
    ) -> None:
        if value != "job":
            remedy = "Write --cfg job, which prints every setting that can change a result."
            parser.exit(2, f"pcycle-lab: {flag} {value} is not offered. {remedy}\n")
        setattr(given, self.dest, value)


class _NotOffered(Action):
    def __call__(
        self, parser: ArgumentParser, given: Namespace, value: Any, flag: str | None = None
    ) -> None:
        parser.exit(2, f"pcycle-lab: {flag} is not offered. {self.const}\n")
