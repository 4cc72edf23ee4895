"""Coordinates, and whether they are degrees. Lying within ±180 and ±90 does not make them so."""

from collections.abc import Collection, Mapping
from enum import Enum, auto
from statistics import median

from pcycle_lab.decoding.table import Row, Table
from pcycle_lab.model.network import Arc, Position, great_circle_km


class Axes(Enum):
    """What a file says about its coordinates."""

    DEGREES = auto()  # It calls them longitude and latitude.
    USUALLY_DEGREES = auto()  # Its format does, but is also used for drawings.
    UNSTATED = auto()
    DRAWING = auto()


def read_positions(
    table: Table,
    rows: Mapping[str, Row],
    columns: tuple[int | None, int | None],
    decimal: str | None,
    notes: list[str],
) -> dict[str, Position]:
    """The x and y in two ``columns`` of each node's row, for the nodes that have both."""
    cells = [(row.cell(column), table.where(row)) for row in rows.values() for column in columns]
    numbers = table.numbers(cells, decimal, notes)
    positions = {}
    for node, row in rows.items():
        x, y = (numbers.read(row.cell(c), table.where(row), "coordinate") for c in columns)
        if x is not None and y is not None and abs(x) + abs(y) < 1e100:
            positions[node] = x, y
    return positions


def are_degrees(
    axes: Axes, positions: Mapping[str, Position], lengths: Mapping[Arc, float | None]
) -> bool:
    """Whether the positions are longitudes and latitudes, by the file's word or its lengths."""
    points = positions.values()
    if axes is Axes.DRAWING or len(set(points)) < 2:
        return False
    if any(abs(x) > 180 or abs(y) > 90 for x, y in points):
        return False
    if axes is Axes.DEGREES:
        return True
    if _look_drawn(points):
        return False
    ratio = detour_ratio(positions, lengths)
    return axes is Axes.USUALLY_DEGREES if ratio is None else 0.8 <= ratio <= 3


def detour_ratio(
    positions: Mapping[str, Position], lengths: Mapping[Arc, float | None]
) -> float | None:
    """The median of a span's length over its great circle, if any span has both."""
    ratios = [
        length / direct
        for (source, target), length in lengths.items()
        if length and source in positions and target in positions
        if (direct := great_circle_km(positions[source], positions[target])) > 0
    ]
    return median(ratios) if ratios else None


def without_placeholders(positions: Mapping[str, Position]) -> dict[str, Position]:
    """Drop (0, 0), which is open sea, where it stands for an unknown place."""
    others = {node: point for node, point in positions.items() if point != (0, 0)}
    far = all(max(abs(x), abs(y)) > 10 for x, y in others.values())
    return others if far else dict(positions)


def _look_drawn(points: Collection[Position]) -> bool:
    """Drawings lie on a grid or huddle round the origin."""
    values = [value for point in points for value in point]
    return all((2 * value).is_integer() for value in values) or max(map(abs, values)) <= 5
