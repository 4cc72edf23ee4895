"""Where a network's nodes and spans lie, in a picture and on the page. Nothing here is random."""

import math
from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from pcycle_lab.model.network import Arc, Network

Points = NDArray[np.float64]

STEPS = 20
"""A course is drawn as this many straight pieces."""

_BENDS = (0.0, 0.08, -0.08, 0.16, -0.16, 0.26, -0.26)  # as shares of the span's length
_CLEARANCE = 0.048  # between a span and a node that it passes, in a network of up to 12 nodes
_MOST_SPANS_AVOIDED = 100  # beyond this a bend avoids only nodes, which is much faster
_LEAST_SPACING = 0.4  # between two nodes, as a share of what an even spread would give
_SPREADING_ROUNDS = 60
_FLATTEST, _TALLEST = 0.3, 1.5


@dataclass(frozen=True)
class Geometry:
    """The place of each node, and the course of each arc from its tail to its head.

    The box round the nodes is centred on the origin, and its longer side is 1. A course is
    ``STEPS + 1`` points along a quadratic Bézier curve, which for most spans is a straight line.
    """

    nodes: dict[str, Points]
    courses: dict[Arc, Points]

    @property
    def box(self) -> tuple[Points, Points]:
        """The lower left and upper right corners of everything that is drawn."""
        points = np.vstack([*self.nodes.values(), *self.courses.values(), np.zeros(2)])
        return points.min(axis=0), points.max(axis=0)

    @property
    def aspect(self) -> float:
        """The height over the width of a panel that suits the network."""
        low, high = self.box
        width, height = high - low
        return float(np.clip(height / max(width, 1e-9), _FLATTEST, _TALLEST))

    def middle(self, arc: Arc) -> Points:
        """The point half way along an arc's course."""
        return self.courses[arc][STEPS // 2]

    def control_point(self, arc: Arc) -> Points:
        """The point that, with its two ends, defines an arc's Bézier curve."""
        return 2 * self.middle(arc) - (self.nodes[arc[0]] + self.nodes[arc[1]]) / 2


def geometry_of(network: Network) -> Geometry:
    """Lay a network out by its coordinates, or by its hop counts if it has none."""
    if not network.nodes:
        return Geometry({}, {})
    has_coordinates = len(set(network.positions.values())) > 1
    points = _from_coordinates(network) if has_coordinates else _from_hops(network)
    points = _fitted(_spread(_fitted(points)))
    return Geometry(dict(zip(network.nodes, points, strict=True)), _courses(network, points))


def left_of(heading: Points) -> Points:
    """A vector turned a quarter turn counter-clockwise."""
    return heading[::-1] * (-1, 1)


def _from_coordinates(network: Network) -> Points:
    """The given coordinates. A node without any goes to the mean of its neighbours."""
    known = np.array([node in network.positions for node in network.nodes])
    given = np.array([network.positions[n] for n in network.nodes if n in network.positions], float)
    if network.geographic:
        if np.ptp(given[:, 0] % 360) < np.ptp(given[:, 0]) - 1:  # across the date line
            given[:, 0] %= 360
        given[:, 0] *= math.cos(math.radians(given[:, 1].mean()))
    given = _fitted(given)
    given -= given.mean(axis=0)
    points = np.zeros((len(known), 2))
    points[known] = given
    joined = _adjacency(network)[~known]
    # The slight pull to the centre places nodes that reach no known one.
    balance = np.diag(joined.sum(axis=1) + 0.15) - joined[:, ~known]
    points[~known] = np.linalg.solve(balance, joined[:, known] @ given)
    return points


def _from_hops(network: Network) -> Points:
    """Kamada and Kawai's layout, in which distances follow hop counts, with its long side level."""
    count = len(network.nodes)
    if count < 4:
        return _circle(count)
    hops = shortest_path(_adjacency(network), unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1  # keeps components near each other
    # The circle parts nodes that have the same hop counts to all others.
    start = _classical_scaling(hops) + 0.1 * _circle(count)
    placed = nx.kamada_kawai_layout(
        nx.empty_graph(count),
        dist={node: dict(enumerate(row)) for node, row in enumerate(hops)},
        pos=dict(enumerate(start)),
    )
    points = np.array([placed[node] for node in range(count)])
    _, principal_axes = np.linalg.eigh(np.cov(points.T))
    return points @ principal_axes[:, ::-1]


def _classical_scaling(distances: Points) -> Points:
    """Points about ``distances`` apart: the top two eigenvectors of −½·J·D²·J, where J centres."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    strengths, directions = np.linalg.eigh(-0.5 * centring @ distances**2 @ centring)
    return directions[:, -2:] * np.sqrt(np.abs(strengths[-2:]))


def _circle(count: int) -> Points:
    turn = np.arange(count) * math.tau / count
    return np.column_stack([np.cos(turn), np.sin(turn)])


def _adjacency(network: Network) -> Points:
    return nx.to_numpy_array(network.to_graph(), network.nodes, weight=None)


def _fitted(points: Points) -> Points:
    points = points / (np.abs(points).max() or 1)  # first, so that no difference overflows
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    return (points - centre) / (np.ptp(points, axis=0).max() or 1)


def _spread(points: Points) -> Points:
    """Push crowded nodes apart, so that the spans between them show. The rest stay in place."""
    area = max(float(np.ptp(points, axis=0).prod()), 0.1)
    least = _LEAST_SPACING * math.sqrt(area / len(points))
    points = _unstacked(points, least / 4)
    for _ in range(_SPREADING_ROUNDS):
        one, other = KDTree(points).query_pairs(0.98 * least, output_type="ndarray").T
        if not len(one):
            break
        apart = points[one] - points[other]
        distance = np.maximum(np.linalg.norm(apart, axis=1, keepdims=True), 1e-9)
        push = apart / distance * (least - distance) / 4
        np.add.at(points, one, push)
        np.add.at(points, other, -push)
    return points


def _unstacked(points: Points, radius: float) -> Points:
    """Move nodes that share a spot onto a small circle, which gives them a direction to part in."""
    stacks: dict[tuple[float, ...], list[int]] = {}
    for index, point in enumerate(points.round(3)):
        stacks.setdefault(tuple(point), []).append(index)
    moved = points.copy()
    for stack in stacks.values():
        if len(stack) > 1:
            moved[stack] += radius * _circle(len(stack))
    return moved


def _courses(network: Network, points: Points) -> dict[Arc, Points]:
    ends = [[network.node_index[node] for node in span.ends] for span in network.spans]
    lines = np.array([np.linspace(points[one], points[other], STEPS + 1) for one, other in ends])
    courses: dict[Arc, Points] = {}
    for index, span in enumerate(network.spans):
        other_nodes = np.delete(points, ends[index], axis=0)
        other_spans = np.empty((0, 2))
        if len(lines) <= _MOST_SPANS_AVOIDED:
            other_spans = np.delete(lines, index, axis=0).reshape(-1, 2)
        lines[index] = _bent_if_needed(lines[index], other_nodes, other_spans)
        courses[span.ends], courses[span.ends[::-1]] = lines[index], lines[index][::-1]
    return courses


def _bent_if_needed(line: Points, nodes: Points, spans: Points) -> Points:
    """The straight line, unless it would seem to visit another node. A bend avoids spans too."""
    along = np.linspace(0, 1, STEPS + 1)[:, None]
    bow = 2 * along * (1 - along) * left_of(line[-1] - line[0])
    enough = _CLEARANCE * min(1, math.sqrt(12 / (len(nodes) + 2)))

    def clearance(course: Points, obstacles: Points) -> Points:
        """From each inner point of the course to the nearest obstacle, up to ``enough``."""
        return np.linalg.norm(course[2:-2, None] - obstacles, axis=2).min(axis=1, initial=enough)

    def merit(bend: float) -> float:
        course = line + bend * bow
        room = clearance(course, nodes).min() + 2 * clearance(course, spans).mean()
        return float(room / enough - abs(bend) / 2)

    if clearance(line, nodes).min() == enough:
        return line
    return line + max(_BENDS, key=merit) * bow
