"""The ``pcycle-lab`` command: its arguments, and the exit code of each kind of failure."""

from __future__ import annotations

import io
import os
import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from pcycle_lab import __version__
from pcycle_lab.errors import InputError, LaunchError, SolverError

_RESUME = "Finished runs are stored, and the same command does the rest."

_SETTINGS = """\
settings (default first):
  network      cost239 net2 net3 net4 fig1 nsfnet usa28 eon
               file (network.path)  topohub (network.name)  random (network.nodes, network.spans)
  traffic      distributed  centralized (traffic.hub)  working (traffic.path)
               file (traffic.path, traffic.channel)  embedded (traffic.channel)
  method       er (method.disjoint)  ts, ae (method.count, method.directed)  ilp
               colgen (method.pricing)  joint (method.paths)
  limits       max_length_km=null  max_hops=null  max_cycles=1000000  max_cycles_s=60
  capacity     wavelengths=64  fibres=auto
  search       seed=0  solver=cbc|highs  time_limit_s=60  gap=0
  variants     model.mode=unidirectional|bidirectional  model.cost=unit|km
               model.conversion=full|none  model.capacity=report|enforce  traffic.symmetric
  output       out=out  recompute=false  measure_memory=false
  launcher     hydra.launcher.n_jobs=-1  hydra/launcher=joblib|slurm

example:
  pcycle-lab run -m method=er,colgen max_hops=5,6,7 'seed=range(10)' out=hops"""


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Node names must not crash a narrow encoding.
            stream.reconfigure(errors="backslashreplace")
    arguments = _parse(argv)
    resume = f" {_RESUME}" if "words" in arguments else ""
    try:
        command = import_module(f"pcycle_lab.commands.{arguments.command}")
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


def _fail(message: str, code: int) -> int:
    print(f"pcycle-lab: {message}", file=sys.stderr)
    return code


def _parse(argv: Sequence[str] | None) -> Namespace:
    parser = _parser()
    # Settings may stand on either side of a flag, which subparsers do not allow by themselves.
    arguments, rest = parser.parse_known_args(argv)
    if "words" in arguments and not any(word.startswith("-") for word in rest):
        arguments.words += rest
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="pcycle-lab", description="Design p-cycles for survivable optical networks."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, epilog: str | None = None) -> ArgumentParser:
        return commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=RawDescriptionHelpFormatter,
        )

    run = command("run", "Make one design, or with -m a sweep.", _SETTINGS)
    run.add_argument("words", nargs="*", metavar="KEY=VALUE")
    run.add_argument("-m", "--multirun", action="store_true", help="sweep KEY=A,B and range(A,B)")

    reproduce = command(
        "reproduce",
        "Run experiments and draw them.",
        "experiments: table1 fig2 table2 (the letter's, and the default) density scaling variants",
    )
    reproduce.add_argument("words", nargs="*", metavar="NAME | KEY=VALUE")
    reproduce.add_argument("--quick", action="store_true", help="fewer seeds and points")
    reproduce.add_argument("--out", metavar="DIR", help="the output folder (results)")
    for sweeper in (run, reproduce):
        sweeper.add_argument("--config-dir", type=Path, metavar="DIR", help="your own configs")

    plot = command("plot", "Make figures and tables from saved rows.")
    plot.add_argument("folder", type=Path, metavar="DIR")
    plot.add_argument("--x", metavar="COL", help="the column on the x-axis")
    plot.add_argument("--y", metavar="COL", help="the column on the y-axis")
    plot.add_argument("--by", metavar="COL", help="the column that makes the series")

    inspect = command("inspect", "Say what a network or traffic file holds.")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", action="store_true", help="print JSON")
    inspect.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    inspect.add_argument("--encoding", help="the text encoding, such as cp1252")

    verify = command("verify", "Cut every span of a design in turn.")
    verify.add_argument("design", type=Path, metavar="DESIGN.json")
    verify.add_argument("--cut", nargs=2, metavar=("A", "B"), help="show how one cut is restored")

    draw = command("draw", "Draw a design's network and p-cycles.")
    draw.add_argument("design", type=Path, metavar="DESIGN.json")
    draw.add_argument("--out", type=Path, metavar="FILE", help="a .pdf, .png or .svg file")
    return parser
