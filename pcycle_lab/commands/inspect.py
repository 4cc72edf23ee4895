"""``pcycle-lab inspect``: what a file holds."""

import json
import math
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from pcycle_lab.commands.reading_flags import add_reading_flags, read_options
from pcycle_lab.errors import some
from pcycle_lab.formats import Contents, inspect_file


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_reading_flags(parser, lengths=True)


def main(arguments: Namespace) -> int:
    """Print what the file holds, and on standard error each decision that the reader took."""
    contents = inspect_file(arguments.file, read_options(arguments))
    for note in contents.notes:
        print(note, file=sys.stderr)
    if arguments.json:
        print(json.dumps(_facts(contents), ensure_ascii=False, indent=1))
    else:
        print("\n".join(f"{name:<12} {text}" for name, text in _summary(contents).items() if text))
    return 0


def _summary(contents: Contents) -> dict[str, str]:
    network, lengths = contents.network, _lengths_km(contents)
    extent = f"{min(lengths):,.6g} to {max(lengths):,.6g} km" if lengths else ""
    return {
        "format": contents.format,
        "columns": ", ".join(f"{role}: {name}" for role, name in contents.columns.items()),
        "nodes": _counted(len(network.nodes), some(network.nodes)),
        "spans": f"{len(network.spans):,}",
        "with length": _counted(len(lengths), extent),
        "numbers left": some(contents.unused),
        "bridges": _counted(len(network.bridges), some(map(str, network.bridges), 5)),
        "components": f"{len(network.components):,}",
        "demands": _counted(len(contents.demands), f"volume {_volume(contents):,.12g} in all"),
    }


def _facts(contents: Contents) -> dict[str, Any]:
    network, lengths = contents.network, _lengths_km(contents)
    return {
        "format": contents.format,
        "nodes": len(network.nodes),
        "spans": len(network.spans),
        "bridges": len(network.bridges),
        "components": len(network.components),
        "demands": len(contents.demands),
        "spans_with_length": len(lengths),
        "total_length_km": math.fsum(lengths) if lengths else None,
        "total_volume": _volume(contents),
        "columns": dict(contents.columns),
        "unused_columns": contents.unused,
        "notes": contents.notes,
    }


def _lengths_km(contents: Contents) -> list[float]:
    return [span.length_km for span in contents.network.spans if span.length_km is not None]


def _volume(contents: Contents) -> float:
    return math.fsum(demand.volume for demand in contents.demands)


def _counted(count: int, detail: str) -> str:
    return f"{count:,} ({detail})" if count else "0"
