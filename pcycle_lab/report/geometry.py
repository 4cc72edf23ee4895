"""Where a network's nodes and spans lie in a picture. Nothing here is random."""

from __future__ import annotations

import math
from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from pcycle_lab.network import Arc, Network

Points = NDArray[np.float64]

STEPS = 20
_BENDS = (0.0, 0.08, -0.08, 0.16, -0.16, 0.26, -0.26)
_CLEARANCE = 0.048
_MOST_AVOIDED = 100
_FLATTEST, _TALLEST = 0.3, 1.0


@dataclass(frozen=True)
class Geometry:
    """Nodes centred on the origin, the longer side of their box being 1, and each arc's course."""

    nodes: dict[str, Points]
    courses: dict[Arc, Points]

    @property
    def box(self) -> tuple[Points, Points]:
        points = np.vstack([*self.nodes.values(), *self.courses.values(), np.zeros(2)])
        return points.min(axis=0), points.max(axis=0)

    @property
    def aspect(self) -> float:
        """The height over the width of a panel that suits the network."""
        low, high = self.box
        width, height = high - low
        return float(np.clip(height / max(width, 1e-9), _FLATTEST, _TALLEST))


def geometry_of(network: Network) -> Geometry:
    if not network.nodes:
        return Geometry({}, {})
    known = len(set(network.positions.values())) > 1
    points = _unstacked(_fitted(_from_coordinates(network) if known else _from_hops(network)))
    courses: dict[Arc, Points] = {}
    pairs = [[network.node_index[node] for node in span.ends] for span in network.spans]
    lines = np.array([np.linspace(points[one], points[other], STEPS + 1) for one, other in pairs])
    for index, (span, ends) in enumerate(zip(network.spans, pairs, strict=True)):
        others = np.delete(lines, index, axis=0) if len(lines) <= _MOST_AVOIDED else np.empty(0)
        lines[index] = _course(lines[index], np.delete(points, ends, axis=0), others.reshape(-1, 2))
        courses |= {span.ends: lines[index], span.ends[::-1]: lines[index][::-1]}
    return Geometry(dict(zip(network.nodes, points, strict=True)), courses)


def _from_coordinates(network: Network) -> Points:
    """A node without coordinates goes among its neighbours."""
    known = np.array([node in network.positions for node in network.nodes])
    given = np.array([network.positions[n] for n in network.nodes if n in network.positions], float)
    if network.geographic:
        if np.ptp(given[:, 0] % 360) < np.ptp(given[:, 0]) - 1:  # across the date line
            given[:, 0] %= 360
        given[:, 0] *= math.cos(math.radians(given[:, 1].mean()))
    given -= given.mean(axis=0)
    points = np.zeros((len(known), 2))
    points[known] = given
    joined = _adjacency(network)[~known]
    # The slight pull to the centre places nodes that reach no known one.
    balance = np.diag(joined.sum(axis=1) + 0.15) - joined[:, ~known]
    points[~known] = np.linalg.solve(balance, joined[:, known] @ given)
    return points


def _from_hops(network: Network) -> Points:
    """Kamada and Kawai's layout from a classical scaling of the hop counts, lying on its side."""
    count = len(network.nodes)
    turn = np.arange(count) * math.tau / count
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    if count < 4:
        return circle
    hops = shortest_path(_adjacency(network), unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1  # keeps components near each other
    centring = np.eye(count) - 1 / count
    strengths, directions = np.linalg.eigh(-0.5 * centring @ hops**2 @ centring)
    start = directions[:, -2:] * np.sqrt(np.abs(strengths[-2:])) + 0.1 * circle
    placed = nx.kamada_kawai_layout(
        nx.empty_graph(count),
        dist={node: dict(enumerate(row)) for node, row in enumerate(hops)},
        pos=dict(enumerate(start)),
    )
    points = np.array([placed[node] for node in range(count)])
    return points @ np.linalg.eigh(np.cov(points.T))[1][:, ::-1]


def _adjacency(network: Network) -> Points:
    return nx.to_numpy_array(network.to_graph(), network.nodes, weight=None)


def _fitted(points: Points) -> Points:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    return (points - centre) / (np.ptp(points, axis=0).max() or 1)


def _unstacked(points: Points) -> Points:
    """Nodes on one spot move onto a small circle, so that the spans between them show."""
    stacks: dict[tuple[float, ...], list[int]] = {}
    for index, point in enumerate(points.round(3)):
        stacks.setdefault(tuple(point), []).append(index)
    for stack in stacks.values():
        turn = np.arange(len(stack)) * math.tau / len(stack)
        points[stack] += 0.025 * (len(stack) > 1) * np.column_stack([np.cos(turn), np.sin(turn)])
    return points


def _course(line: Points, nodes: Points, spans: Points) -> Points:
    """The straight line, unless it would seem to visit another node. A bend avoids spans too."""
    along = np.linspace(0, 1, STEPS + 1)[:, None]
    bow = 2 * along * (1 - along) * (line[-1] - line[0])[::-1] * (-1, 1)
    enough = _CLEARANCE * min(1, math.sqrt(12 / (len(nodes) + 2)))

    def clearance(course: Points, obstacles: Points) -> Points:
        return np.linalg.norm(course[2:-2, None] - obstacles, axis=2).min(axis=1, initial=enough)

    def merit(bend: float) -> float:
        course = line + bend * bow
        room = clearance(course, nodes).min() + 2 * clearance(course, spans).mean()
        return float(room / enough - abs(bend) / 2)

    return line if clearance(line, nodes).min() == enough else line + max(_BENDS, key=merit) * bow
