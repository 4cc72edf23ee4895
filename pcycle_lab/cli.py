"""The ``pcycle-lab`` command: its arguments, and the exit code of each kind of failure."""

import gc
import io
import os
import sys
import time
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import import_module

from pcycle_lab import __version__
from pcycle_lab.errors import InputError, LaunchError, SolverError, plain_interrupts

_RESUME = "Finished runs are stored, and the same command does the rest."
_OWN_FLAGS = ("-h", "--help", "--version")

COMMANDS = {
    "run": "Make one design, or with -m a sweep.",
    "simulate": "Measure blocking under dynamic traffic, or with -m a sweep.",
    "reproduce": "Run experiments and draw them.",
    "plot": "Make figures and tables from saved rows.",
    "table": "Make a paper's table from saved rows, with the methods side by side.",
    "inspect": "Say what a network or traffic file holds.",
    "verify": "Play every failure on a design, or on the last state of a simulation.",
    "draw": "Draw a design's network and its protection.",
    "rerun": "Repeat a stored run, and say whether the result is the same.",
    "list": "Name the networks, methods, solvers and other choices.",
    "export": "Write a design's spans, cycles and restoration for a spreadsheet.",
}
"""Each is a module of ``commands`` with ``add_arguments(parser)`` and ``main(arguments)``."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code. A fault that users can mend is one line."""
    started_at = time.monotonic()
    _prepare_output()
    arguments = _parse(argv) if argv is not None else _parse_at_start()
    arguments.started_at = started_at
    resume = f" {_RESUME}" if "words" in arguments else ""
    try:
        command = import_module(f"pcycle_lab.commands.{arguments.command}")
        with plain_interrupts():
            code: int = command.main(arguments)
        sys.stdout.flush()
        return code
    except InputError as error:
        return _fail(str(error), 2)
    except SolverError as error:
        return _fail(str(error), 1)
    except LaunchError as error:
        return _fail(f"{error}{resume}", 1)
    except BrokenPipeError:  # As in `pcycle-lab … | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        return _fail(f"{error.strerror or error}{where}.{resume}", 1)
    except KeyboardInterrupt:
        return _fail(f"Interrupted.{resume}", 130)


def _prepare_output() -> None:
    """Make printing and drawing safe in any terminal or notebook."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Node names must not crash a narrow encoding.
            stream.reconfigure(errors="backslashreplace")
    # Commands only write files. A notebook's `!command` would hand down a backend that we lack.
    os.environ["MPLBACKEND"] = "agg"


def _fail(message: str, code: int) -> int:
    print(f"pcycle-lab: {message}", file=sys.stderr)
    return code


def _parse_at_start() -> Namespace:
    """Parse this process's own arguments, which imports the command's libraries.

    Their objects live to the end. Searching them for garbage, as they are made and again at exit,
    would take a quarter of a short run's time.
    """
    gc.disable()
    try:
        return _parse(None)
    finally:
        gc.freeze()
        gc.enable()


def _parse(argv: Sequence[str] | None) -> Namespace:
    words = sys.argv[1:] if argv is None else argv
    parser = _parser(words[0] if words else None)
    if (
        words
        and words[0] not in _OWN_FLAGS
        and (words[0].startswith(("-", "~")) or "=" in words[0])
    ):
        parser.exit(2, f"pcycle-lab: A command comes first, as in `pcycle-lab run {words[0]} …`.\n")
    # Settings may stand on either side of a flag, which subparsers do not allow by themselves.
    arguments, rest = parser.parse_known_args(argv)
    if "words" in arguments and not any(word.startswith("-") for word in rest):
        arguments.words += rest
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def _parser(chosen: str | None) -> ArgumentParser:
    """Only the ``chosen`` command is imported, since most bring slow libraries with them."""
    parser = ArgumentParser(
        prog="pcycle-lab", description="Design p-cycles for survivable optical networks."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            allow_abbrev=False,
            formatter_class=RawDescriptionHelpFormatter,
        )
        if name == chosen:
            import_module(f"pcycle_lab.commands.{name}").add_arguments(command)
    return parser
