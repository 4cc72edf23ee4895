"""The networks that come with the package. docs/reference/networks.md gives their provenance."""

import csv
from pathlib import Path

from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.model.network import Arc, Network, Position, Span

_DATA = Path(__file__).with_name("data")

LABELS = {
    "cost239": "COST239",
    "cost239_long": "COST239 (long)",
    "njlata": "NJ LATA",
    "atlanta": "Atlanta",
    "bellcore": "Bellcore",
    "eon": "EON",
    "fig1": "Fig. 1",
    "nsfnet": "NSFNET",
    "nsfnet22": "NSFNET (22 spans)",
    "smallnet": "SmallNet",
    "usa28": "USA",
}
"""The name that figures and tables give each bundled network."""

STAND_INS = {"net2": "njlata", "net3": "atlanta", "net4": "eon"}
"""The letter gives only the node counts of these three. Each stand-in has that count."""

_FIG1_POSITIONS = {str(n + 1): (float(n % 3), float(1 - n // 3)) for n in range(6)}


def bundled_network(name: str, source: str | None = None) -> Network:
    """Load a network by name. For ``net2`` to ``net4``, ``source`` names another stand-in."""
    source = source or STAND_INS.get(name, name)
    if source not in LABELS:
        known = [*LABELS, *STAND_INS]
        hint = did_you_mean(source, known) or f" There are {', '.join(known)}."
        raise InputError(f"No bundled network is called {source!r}.{hint}")
    spans = [
        Span(row["source"], row["target"], float(row["length_km"]) if "length_km" in row else None)
        for row in _rows(source)
    ]
    label = LABELS[source]
    if name in STAND_INS:
        label = f"{name.capitalize()} (stand-in: {label})"
    # Positions are for drawing only: EON's published lengths are faulty, and none is made up.
    cities: dict[str, Position] = {
        row["node"]: (float(row["longitude"]), float(row["latitude"])) for row in _rows("cities")
    }
    positions = _FIG1_POSITIONS if source == "fig1" else cities
    geographic = spans[0].source in cities
    return Network.build(spans, name=label, positions=positions, geographic=geographic)


def fig1_working() -> dict[Arc, int]:
    """A reconstruction of the units in the letter's Fig. 1 that gives its Table I."""
    return {arc: int(arc != ("4", "1")) for arc in bundled_network("fig1").arcs}


def cost239_demands() -> dict[Arc, int]:
    """The usual demands of COST239: 176 two-way lightpaths, listed here in both directions."""
    one_way = {
        (row["source"], row["target"]): int(row["lightpaths"]) for row in _rows("cost239_demands")
    }
    return one_way | {(target, source): count for (source, target), count in one_way.items()}


def _rows(name: str) -> list[dict[str, str]]:
    with (_DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
