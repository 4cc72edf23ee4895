"""``pcycle-lab list``: what there is to choose from."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.model.parts.schemes import SCHEMES
from pcycle_lab.solving.solvers import installed_solvers


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "--config-dir", "-cd", type=Path, metavar="DIR", help="list your own configs too"
    )


def main(arguments: Namespace) -> int:
    """Print each kind of choice under the words that select one."""
    configs = Configs(arguments.config_dir)

    def described(group: str) -> dict[str, str]:
        return {name: configs.description(group, name) for name in configs.choices(group)}

    sections = {
        "Networks (network=NAME)": described("network"),
        "Traffic patterns (traffic=NAME)": described("traffic"),
        "Routings (routing=NAME)": described("routing"),
        "Schemes (scheme=NAME)": {
            name: f"Its default method is {scheme.problem.heuristic}."
            for name, scheme in SCHEMES.items()
        },
        "Failures (failures=NAME)": described("failures"),
        "Candidate cycles (cycles=NAME)": described("cycles"),
        "Methods (method=NAME)": described("method"),
        "Metrics (metric=NAME)": described("metric"),
        "Spectrum in a simulation (spectrum=NAME)": described("spectrum"),
        "Policies in a simulation (policy=NAME)": described("policy"),
        "Cycles in a simulation (envelope=NAME)": described("envelope"),
        "Installed solvers (solver=NAME)": dict.fromkeys(installed_solvers(), ""),
        "Experiments (pcycle-lab reproduce NAME)": described("experiments"),
    }
    print("\n\n".join(_section(title, entries) for title, entries in sections.items()))
    return 0


def _section(title: str, entries: Mapping[str, str]) -> str:
    width = max(map(len, entries), default=0)
    lines = (f"  {name:{width}}  {text}".rstrip() for name, text in entries.items())
    return "\n".join([title, *lines])
