"""``pcycle-lab simulate``: blocking under dynamic traffic, in one run or a sweep."""

from argparse import ArgumentParser, Namespace

from pcycle_lab.commands import run
from pcycle_lab.model.kinds import SIMULATION

_EXAMPLE = "-m scheme=none,dedicated,shared,pcycle 'load_erlang=range(600,2401,200)'"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    run.add_arguments(parser, SIMULATION, _EXAMPLE)


def main(arguments: Namespace) -> int:
    """Make the simulations that the folder lacks, and print a table of all that were asked for."""
    return run.main(arguments, SIMULATION)
