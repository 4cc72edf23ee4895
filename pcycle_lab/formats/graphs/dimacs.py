"""DIMACS graphs: comments ``c``, a problem line ``p``, then edges ``e`` or arcs ``a``."""

import re

from pcycle_lab.decoding.faults import MAX_NODES, Fault, require_at_most, shown
from pcycle_lab.decoding.numerals import Exact, is_whole
from pcycle_lab.decoding.text import numbered_lines
from pcycle_lab.errors import counted
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.attributes import Edge, add_edges

_PROBLEM = re.compile(  # Matches "p edge 11 26"
    r"^[ \t]*+p[ \t]++(?:([a-z_]++)[ \t]++)?([0-9]{1,9})[ \t]++([0-9]{1,9})[ \t\d]*+$", re.MULTILINE
)
_EDGE = re.compile(r"^[ \t]*+[ae][ \t]++\d++[ \t]++\d", re.MULTILINE)  # Matches "e 1 2"
_VALUES = {"max": ("capacity",), "min": ("low", "capacity", "cost")}  # In others, it is a weight.
_PASSED_OVER = ("c", "p", "n", "v")  # Comments, and what is said of single nodes.


def is_dimacs(text: str) -> bool:
    """Whether the text has a problem line, and an edge after it."""
    problem = _PROBLEM.search(text, 0, 200_000)
    return bool(problem and _EDGE.search(text, problem.end()))


def read_dimacs(text: str, options: ReadOptions) -> Draft:
    """The graph, checked against the counts of its problem line."""
    problem, *others = _PROBLEM.finditer(text)
    if others:
        raise Fault("", f"The file holds {len(others) + 1} graphs. Give exactly one.")
    kind, nodes, announced = problem[1] or "", int(problem[2]), int(problem[3])
    require_at_most(nodes, MAX_NODES, "nodes")
    edges = _edges(text, _VALUES.get(kind, ("weight",)))
    _check_count(edges, announced)
    draft = Draft("DIMACS", multigraph=True)
    base = 0 if any("0" in (edge.source, edge.target) for edge in edges) else 1
    draft.mention(map(str, range(base, base + nodes)), "")
    add_edges(draft, edges, {}, options)
    return draft


def _edges(text: str, value_names: tuple[str, ...]) -> list[Edge]:
    edges = []
    for number, line in numbered_lines(text):
        keyword, *cells = line.partition("#")[0].split() or ["c"]
        where = f"line {number}"
        if keyword in ("a", "e") and len(cells) > 1 and all(map(is_whole, cells[:2])):
            edges.append(Edge(cells[0], cells[1], _named(cells[2:], value_names), where))
        elif keyword not in _PASSED_OVER and not keyword.startswith(("c", "%")):
            raise Fault(
                where,
                f"{shown(line.strip())} is no DIMACS comment, node or edge, or is cut short. "
                "Correct or remove it.",
            )
    return edges


def _named(values: list[str], names: tuple[str, ...]) -> dict[str, str]:
    """The values after an edge's ends. More than the problem has are only numbered."""
    if len(values) > len(names):
        return {f"column {column}": Exact(value) for column, value in enumerate(values, 4)}
    return dict(zip(names, map(Exact, values), strict=False))


def _check_count(edges: list[Edge], announced: int) -> None:
    """Files differ in whether an edge is listed, and counted, once or both ways."""
    spans = len({frozenset((edge.source, edge.target)) for edge in edges})
    if announced not in (len(edges), spans, 2 * spans):
        raise Fault(
            edges[-1].where if edges else "",
            f"The file announces {announced:,} edges, but has {counted(len(edges), 'edge')}. Copy "
            "it again if it is cut short, or correct the count.",
        )
