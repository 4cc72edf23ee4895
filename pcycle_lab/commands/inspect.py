"""``pcycle-lab inspect``: what a file holds."""

from __future__ import annotations

import json
import math
import sys
from argparse import Namespace
from typing import Any

from pcycle_lab.errors import some
from pcycle_lab.formats import Contents, ReadOptions, inspect_file


def main(arguments: Namespace) -> int:
    contents = inspect_file(arguments.file, ReadOptions(arguments.decimal, arguments.encoding))
    for note in contents.notes:
        print(note, file=sys.stderr)
    facts = _facts(contents)
    if arguments.json:
        print(json.dumps(facts, ensure_ascii=False, indent=1))
        return 0
    network = contents.network
    lengths = [span.length_km for span in network.spans if span.length_km is not None]
    extent = f"{min(lengths):,.6g} to {max(lengths):,.6g} km" if lengths else ""
    lines = {
        "format": contents.format,
        "nodes": _counted(len(network.nodes), some(network.nodes)),
        "spans": f"{len(network.spans):,}",
        "with length": _counted(len(lengths), extent),
        "bridges": _counted(len(network.bridges), some(map(str, network.bridges), 5)),
        "components": f"{facts['components']:,}",
        "demands": _counted(facts["demands"], f"volume {facts['total_volume']:,.12g} in all"),
    }
    print("\n".join(f"{name:<12} {value}" for name, value in lines.items()))
    return 0


def _facts(contents: Contents) -> dict[str, Any]:
    network = contents.network
    lengths = [span.length_km for span in network.spans if span.length_km is not None]
    return {
        "format": contents.format,
        "nodes": len(network.nodes),
        "spans": len(network.spans),
        "bridges": len(network.bridges),
        "components": len(network.components),
        "demands": len(contents.demands),
        "spans_with_length": len(lengths),
        "total_length_km": math.fsum(lengths) if lengths else None,
        "total_volume": math.fsum(demand.volume for demand in contents.demands),
        "notes": contents.notes,
    }


def _counted(count: int, detail: str) -> str:
    return f"{count:,} ({detail})" if count else "0"
