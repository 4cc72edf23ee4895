"""REPETITA, DIMACS, simulators' XML, and the rest of what networkx writes."""

import json
import re

import networkx as nx
import numpy as np
import pytest

from pcycle_lab.formats import read_demands, read_network
from tests.formats.helpers import lengths, noted, refusal, volumes

REPETITA = """NODES 3
label x y
Cedar 8.0 50.0
Ash 8.0 51.0
Birch 0.0 0.0

EDGES 4
label src dest weight bw delay
edge_0 0 1 10 1000 55
edge_1 1 0 30 1000 55
edge_2 1 2 10 1000 70
edge_3 2 1 10 1000 70
"""
EDGE = {"source": "A", "target": "B", "km": 120}
SIMULATOR = """<eonsim><traffic><calls rate="10" weight="1"/></traffic>
<virtual-topology><link source="0" destination="2"/></virtual-topology>
<physical-topology><nodes><node id="0"/><node id="1"/><node id="2"/></nodes><links>
<link id="0" source="0" destination="1" delay="4" weight="800"/>
<link id="1" source="1" destination="2" delay="2" weight="400"/>
</links></physical-topology></eonsim>"""


def test_repetita_has_degrees_and_a_weight_that_is_no_length(saved):
    contents = read_network(saved(REPETITA))
    assert lengths(contents) == {("Ash", "Birch"): None, ("Ash", "Cedar"): pytest.approx(111.195)}
    assert contents.unused == ("weight", "bw", "delay")
    assert lengths(read_network(saved(REPETITA), length_column="delay"))["Ash", "Cedar"] == 55
    path = saved("DEMANDS 2\nlabel src dest bw\ndemand_0 0 1 175\ndemand_1 2 0 76\n")
    demands = read_demands(path, contents.network, order=contents.order)
    assert volumes(demands) == [("Cedar", "Ash", 175), ("Birch", "Cedar", 76)]


def test_a_dimacs_capacity_is_no_length(saved):
    contents = read_network(saved('c say "hi\np max 4 2\nn 1 s\nn 3 t\na 1 2 40\na 2 3 10\nc\n'))
    assert lengths(contents) == {("1", "2"): None, ("2", "3"): None}
    assert (len(contents.network.nodes), contents.unused) == (4, ("capacity",))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (REPETITA.rpartition("edge_3")[0], "line 7: EDGES announces 4, but has 3 rows"),
        (REPETITA.replace("edge_2 1 2", "edge_2 1 3"), "line 11: Node '3' is not declared"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "line 3: The file announces 3 edges"),
        ("p edge 3 1\ne 1 2\nx 2 3\n", "line 3: 'x 2 3' is no DIMACS"),
        (SIMULATOR.replace("destination", "far"), "network.end_columns"),
    ],
)
def test_faults(saved, text, cause):
    assert cause in refusal(read_network, saved(text))


def test_only_the_physical_topology_of_a_simulator_is_read(saved):
    assert lengths(read_network(saved(SIMULATOR))) == {("0", "1"): 800, ("1", "2"): 400}
    with_distance = SIMULATOR.replace("delay", "distance")
    assert lengths(read_network(saved(with_distance))) == {("0", "1"): 4, ("1", "2"): 2}


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


@pytest.mark.parametrize(
    "write", [nx.write_gml, nx.write_gexf, as_json(nx.cytoscape_data), as_json(nx.adjacency_data)]
)
@pytest.mark.parametrize("nodes", ["ABC", (7, 8, 9)])
def test_what_networkx_writes(tmp_path, write, nodes):
    graph, (a, b, c) = nx.Graph(), nodes
    graph.add_weighted_edges_from([(a, b, np.float64(120)), (b, c, np.float64(8.5))], "length_km")
    write(graph, tmp_path / "graph")
    assert lengths(read_network(tmp_path / "graph")) == {
        (str(a), str(b)): 120,
        (str(b), str(c)): 8.5,
    }


def test_attributes_that_are_left_are_named_and_can_be_chosen(saved):
    link = {"p": "A", "q": "B", "id": 4, "size": 120, "channels": 80}
    path = saved(json.dumps({"network": {"links": [link]}}))
    assert noted(read_network(path, end_columns=("p", "q")), "lengths: 'channels', 'size'.")
    chosen = read_network(path, end_columns=("p", "q"), length_column="size")
    assert lengths(chosen) == {("A", "B"): 120}


@pytest.mark.parametrize(
    "document",
    [
        {"A": {"B": {"km": 120}}, "B": {"A": {"km": 120}}},
        {"nodes": ["A", "B"], "edges": [["A", "B", 120]]},
        {"nodes": {"A": {}, "B": {}}, "links": {"L1": {"from": "A", "to": "B", "km": 120}}},
        [{"data": data} for data in ({"id": "A"}, {"id": "B"}, EDGE)],
    ],
)  # fmt: skip
def test_other_shapes_of_json(saved, document):
    assert lengths(read_network(saved(json.dumps(document)))) == {("A", "B"): 120}


def test_a_physical_topology_needs_no_list_of_nodes(saved):
    text = re.sub("<nodes>.*</nodes>", "", SIMULATOR)
    assert lengths(read_network(saved(text))) == {("0", "1"): 800, ("1", "2"): 400}


def test_repetita_without_places_has_no_lengths(saved):
    text = re.sub(r" (x y|\d+\.0 \d+\.0)\n", "\n", REPETITA)
    assert lengths(read_network(saved(text))) == {("Ash", "Birch"): None, ("Ash", "Cedar"): None}
