import re

import networkx as nx
import pytest

from pcycle_lab.formats import inspect_file, read_demands, read_network
from tests.formats import examples
from tests.formats.helpers import lengths, noted, refusal, volumes

FORMATS = pytest.mark.parametrize("name", examples.STRUCTURED)


@FORMATS
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_each_format_is_recognised_by_content(saved, name, encoding):
    text = examples.STRUCTURED[name].replace("Cedar", "Cèdre").replace("\n", "\r\n")
    contents = read_network(saved(text.encode(encoding)))
    assert name.startswith(contents.format)
    assert contents.order == ("Ash", "Birch", "Cèdre")
    assert list(lengths(contents)) == [("Ash", "Birch"), ("Birch", "Cèdre")]
    assert lengths(contents)["Ash", "Birch"] == pytest.approx(111.2, abs=0.01)
    with_demands = name.startswith(("SNDlib", "Net2Plan"))
    assert volumes(contents) == [("Ash", "Cèdre", 12.5)] * with_demands


@FORMATS
def test_a_file_that_is_cut_short_is_refused_at_a_line(saved, name):
    text = examples.STRUCTURED[name]
    assert re.match(r", line \d+: .*cut short", refusal(read_network, saved(text[:-30])))


@pytest.mark.parametrize(
    "text",
    [
        examples.SNDLIB_XML.replace("geographical", "pixel"),
        examples.SNDLIB_NATIVE.replace("50.30", "250.30"),
        re.sub(r"(\d)\.\d\d", r"\1.00", examples.SNDLIB_NATIVE),
        examples.GML.replace("Longitude", "x").replace("Latitude", "y"),
    ],
)
def test_coordinates_that_are_not_degrees_give_no_lengths(saved, text):
    contents = read_network(saved(text))
    assert set(lengths(contents).values()) == {None}
    assert not contents.network.geographic


def test_the_zoos_quirks(saved):
    contents = read_network(saved(examples.GML.replace("Cedar", "Ash")))
    assert contents.network.nodes == ("Ash_0", "Ash_2", "Birch")
    assert lengths(contents)["Ash_2", "Birch"] is None
    for words in ("share a label", "1 self-loop", "3 links make 2 spans", "great circles"):
        assert noted(contents, words)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_edgelist])
@pytest.mark.parametrize("attribute", ["distance", "length", "weight", "dist", "length_km"])
def test_what_networkx_writes(tmp_path, write, attribute):
    graph = nx.Graph()
    graph.add_weighted_edges_from([("Köln", "NA", 1.312), ("NA", "007", 1e3)], attribute)
    write(graph, tmp_path / "graph")
    assert lengths(read_network(tmp_path / "graph")) == {("007", "NA"): 1e3, ("Köln", "NA"): 1.312}


def test_node_link_may_say_edges(saved):
    contents = read_network(saved(examples.NODE_LINK.replace('"links"', '"edges"')))
    assert lengths(contents) == {("Ash", "Birch"): 111.2, ("Birch", "Cedar"): 80}


def test_only_a_multigraph_may_give_a_span_two_lengths(saved):
    text = examples.NODE_LINK.replace('"target": "Cedar"', '"target": "Ash"')
    assert refusal(read_network, saved(text)).startswith(", links[1]: Span Ash–Birch has two")
    contents = read_network(saved(text.replace("{", '{"multigraph": true,', 1)))
    assert lengths(contents) == {("Ash", "Birch"): 111.2}
    assert noted(contents, "the longest counts")


def test_gnpy_types_are_read_loosely_and_unknown_ones_noted(saved):
    contents = read_network(saved(examples.GNPY.replace("Roadm", "ROADM.").replace("Edfa", "Soa")))
    assert lengths(contents) == {("Ash", "Birch"): 111.2, ("Birch", "Cedar"): 80}
    assert noted(contents, "unknown type are passed through: 'amp'")


def test_a_net2plan_traffic_file_is_matched_by_position(saved):
    text = re.sub(r"<link .*|Ash|Birch|Cedar", "", examples.NET2PLAN_OLD)
    path, network = saved(text, "traffic.n2p"), read_network(saved(examples.NET2PLAN_NEW))
    traffic = read_demands(path, network.network, order=network.order)
    assert volumes(traffic) == [("Ash", "Cedar", 12.5)]
    assert noted(traffic, "matched by position")
    assert len(inspect_file(path).demands) == 1
    assert "traffic.path" in refusal(read_network, path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (examples.SNDLIB_NATIVE.replace("Birch Cedar", "Birch Cedra"), "line 14: Node 'Cedra'"),
        (examples.SNDLIB_NATIVE.replace("type: network", "type: solution"), "solution file"),
        (examples.GML.replace("id 2", "id 1"), "line 4: Node '1' is declared twice"),
        (examples.NET2PLAN_NEW.replace("WDM", "MPLS"), "may both hold the fibres"),
        (examples.GNPY.replace('"to_node": "f3"', '"to_node": "f4"'), "No element has the uid"),
        (examples.NODE_LINK.replace("{", "{\n// ours", 1), "line 2: The JSON is broken"),
        (examples.NODE_LINK.replace("80", "-80"), "links[1]: The length is -80"),
    ],
)
def test_faults(saved, text, cause):
    assert cause in refusal(read_network, saved(text))
