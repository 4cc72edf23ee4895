"""Readers of network and traffic files."""

import csv
from collections.abc import Sequence
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.formats.contents import Contents, Demand, ReadOptions
from pcycle_lab.network import Arc, Network, Span

__all__ = [
    "Contents",
    "Demand",
    "ReadOptions",
    "inspect_file",
    "load_topohub",
    "read_demands",
    "read_network",
    "read_working",
]

DETECT = ReadOptions()


def _rows(path: str | Path) -> list[list[str]]:
    try:
        return [row for row in csv.reader(Path(path).read_text("utf-8").splitlines()) if row][1:]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None


def read_network(path: str | Path, options: ReadOptions = DETECT) -> Contents:
    spans = [Span(r[0], r[1], float(r[2]) if r[2:] else None) for r in _rows(path)]
    return Contents("edge list", Network.build(spans, name=Path(path).stem))


def read_demands(
    path: str | Path,
    network: Network,
    options: ReadOptions = DETECT,
    *,
    order: Sequence[str] | None = None,
) -> Contents:
    return Contents(
        "demand list", network, tuple(Demand(s, t, float(v)) for s, t, v in _rows(path))
    )


def read_working(
    path: str | Path, network: Network, options: ReadOptions = DETECT
) -> dict[Arc, int]:
    return {(source, target): int(units) for source, target, units in _rows(path)}


def inspect_file(path: str | Path, options: ReadOptions = DETECT) -> Contents:
    return read_network(path, options)


def load_topohub(name: str) -> Contents:
    raise InputError("topohub networks cannot be read yet.")
