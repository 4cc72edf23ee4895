"""Every row of a table is accounted for, and no column or unit is guessed."""

import io
import json

import networkx as nx
import pandas as pd
import pytest

from pcycle_lab.formats import ReadOptions, inspect_file, read_demands, read_network
from tests.formats.helpers import lengths, noted, refusal, volumes, workbook

LINKS = [("A", "B", 120), ("B", "C", 85), ("C", "D", 240), ("D", "A", 175), ("A", "C", 160)]
NAMED = {tuple(sorted((a, b))): km for a, b, km in LINKS}
NUMBERED = {(str("ABCD".index(a)), str("ABCD".index(b))): km for (a, b), km in NAMED.items()}


def rows(pattern):
    """A line for each link. ``a`` and ``b`` are its ends, ``i`` and ``j`` their numbers."""
    return "".join(
        pattern.format(n=n, a=a, b=b, i="ABCD".index(a), j="ABCD".index(b), km=km) + "\n"
        for n, (a, b, km) in enumerate(LINKS)
    )


def nodes(pattern):
    return "".join(
        pattern.format(a=a, i=i, x=40 + 7 * i, y=90 - 9 * i) + "\n" for i, a in enumerate("ABCD")
    )


MATRIX = "0 120 160 175\n120 0 85 0\n160 85 0 240\n175 0 240 0\n"
EVERY_PAIR = "".join(f"{i} {j} 50\n" for i in range(5) for j in range(i))
BY_NAME = {
    "keywords": nodes("node {a}") + rows("link F{n} {a} {b} {km}"),
    "keywords alone": "graph ring\n" + rows("edge {a} {b} {km}"),
    "named values": rows("edge {a} {b} cost 7{n} length {km}"),
    "assigned values": rows("link {a} {b} cap=4{n} km={km}"),
    "sections": "[nodes]\n" + nodes("{a}") + "[links]\n" + rows("{a} {b} {km}") + "END\n",
    "headed sections": "NODES 4\nname x y\n" + nodes("{a} {x} {y}")
    + "LINKS 5\nfrom to km\n" + rows("{a} {b} {km}"),
    "header of commas": "km,source,target\n" + rows("{km}\t{a}\t{b}"),
    "header of spaces": "id source target length\n" + rows("{n};{a};{b};{km}"),
    "ports": "link,port_a,port_b,near,far,km\n" + rows("{n},2,{n},{a},{b},{km}"),
    "unit of another column": "u,v,length,speed,speed_units\n" + rows("{a},{b},{km},155,M"),
    "unit after another column": "u,v,length,rate,unit\n" + rows("{a},{b},{km},155,M"),
    "unit in a comment": "# capacity (M)\nu,v,length,capacity\n" + rows("{a},{b},{km},1"),
    "unit of amplifiers": "# amplifier distance in miles\nu,v,length\n" + rows("{a},{b},{km}"),
    "remark on miles": "# 1 km is 0.62 miles\nu,v,length\n" + rows("{a},{b},{km}"),
    "amplifiers": "u,v,amplifier_distance_km,weight\n" + rows("{a},{b},80,{km}"),
    "plainly length": "u,v,distance,length\n" + rows("{a},{b},7{n},{km}"),
    "two units": "u,v,length,distance_km\n" + rows("{a},{b},{km}000,{km}"),
    "numpy": "u,v,km\n" + rows("{a},{b},np.float64({km}.0)"),
    "metres of another thing": "# duct width (ft), slack in m\nu,v,length\n" + rows("{a},{b},{km}"),
    "metres of another column": "# patch length in m\nu,v,length,patch\n" + rows("{a},{b},{km},2"),
    "a state": "# Michigan (MI)\n" + rows("{a} {b} {km}"),
    "a former unit": "# Route miles were converted to km\n" + rows("{a} {b} {km}"),
    "mega beside the lengths": "u,v,length,unit,speed\n" + rows("{a},{b},{km},M,155"),
    "a capacity that is a setting": "# capacity 40\n" + rows("{a} {b} {km}"),
    "a lead-in": "# Format: source target capacity length\n" + rows("{a} {b} 4{n} {km}"),
    "totals of two words": "u,v,km\n" + rows("{a},{b},{km}") + "Total,5 links,780\nMean,all,156\n",
    "totals at spaces": rows("{a} {b} {km}") + "Total 780\n",
    "a bare sum": "u,v,km\n" + rows("{a},{b},{km}") + ",,780\n",
    "footnote": "u,v,km\n" + rows("{a},{b},{km}") + "\nSource: the operator's report\n",
    "places, then links": "4 5\n" + nodes("{a} {x} {y}") + rows("{a} {b} {km}"),
    "networkx with commas": rows("{a},{b},{{'length': np.float64({km}.0)}}"),
    "a letter explained": "# Distances in km\nparam d :=\n" + rows("{a} {b} {km}") + ";\n",
    "page break": "u,v,km\n" + rows("{a},{b},{km}").replace("240\n", "240\n\nu,v,km\n"),
    "one table in a program": "param length :=\n" + rows("{a} {b} {km}") + ";\n",
}  # fmt: skip
BY_NUMBER = {
    "ids after the ends": nodes("no, {i}, '{a}', {x}, {y}") + rows("link, {i}, {j}, {n}, {km}"),
    "unmarked nodes": nodes("{i}") + "\n" + rows("{i} {j} {km}"),
    "nodes as wide as links": "4\n" + nodes("{i} {x} {y}") + "5\n" + rows("{i} {j} {km}"),
    "names by position": nodes("Town{a}") + rows("{i} {j} {km}"),
    "legend": "Our sites\n" + nodes("Site {i}: {a}") + "\n" + rows("{i} {j} {km}"),
    "pajek": "*Vertices 4\n" + nodes('{i} "{a}"') + "*Arcs\n*Edges\n" + rows("{i} {j} {km}"),
    "commented sections": "# Nodes\n4\n# Links (from, to, km)\n5\n" + rows("{i} {j} {km}"),
    "three counts": "4 5 80\n" + rows("{i} {j} {km}"),
    "tabs above": "#No\tPort A\tPort B\tNode A\tNode B\tLength\n" + rows("{n} 1 1 {i} {j} {km}"),
    "header in a comment": "# Port A Port B Node A Node B Length\n" + rows("1 1 {i} {j} {km}"),
    "ring, then chord": rows("{i} {j} {km}").replace("175\n", "175\n\n"),
    "counts under the header": "from,to,km\n4,5\n" + rows("{i},{j},{km}"),
    "end marks": rows("{i} {j} {km}") + "-1 -1 -1\nEOF\n",
    "nodes run into links": nodes("{i} {x} {y}") + rows("{i} {j} {km}"),
    "dimacs": "c a ring\np sp 4 5\n" + rows("a {i} {j} {km}"),
}  # fmt: skip


@pytest.mark.parametrize("name", [*BY_NAME, *BY_NUMBER])
def test_ordinary_tables_are_read(saved, name):
    text, spans = (BY_NAME[name], NAMED) if name in BY_NAME else (BY_NUMBER[name], NUMBERED)
    assert lengths(inspect_file(saved(text))) == lengths(read_network(saved(text))) == spans


@pytest.mark.parametrize("top", ["4\n10\n", "4 5\n", "Ring\n4\n5\n", "Ash\nBirch\nCedar\nDell\n\n"])
def test_counts_or_nodes_above_a_matrix(saved, top):
    assert sorted(lengths(read_network(saved(top + MATRIX))).values()) == sorted(NAMED.values())


@pytest.mark.parametrize("links", [NAMED, NUMBERED])
@pytest.mark.parametrize("index", [False, True])
def test_what_pandas_writes(saved, links, index):
    frame = pd.DataFrame([(*ends, km) for ends, km in links.items()])
    assert lengths(read_network(saved(frame.to_csv(index=index)))) == links
    frame.columns = ["source", "target", "weight"]
    assert lengths(read_network(saved(frame.to_json(orient="split" if index else None)))) == links


FRAME = pd.DataFrame(LINKS, columns=["source", "target", "km"])
GRAPH = nx.from_pandas_edgelist(FRAME, edge_attr="km")
UNNAMED = pd.DataFrame(LINKS)
FRAMES = {
    "printed": FRAME.to_string(),
    "printed without names": UNNAMED.to_string(),
    "saved twice": pd.read_csv(io.StringIO(UNNAMED.to_csv())).to_csv(),
    "JSON without names": UNNAMED.to_json(),
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    "JSON by rows": FRAME.to_json(orient="index"),
    "JSON with a schema": FRAME.to_json(orient="table"),
    "JSON of lists": json.dumps(FRAME.to_dict("list")),
    "JSON matrix": nx.to_pandas_adjacency(GRAPH, weight="km").to_json(),
}  # fmt: skip


@pytest.mark.parametrize("name", FRAMES)
def test_other_forms_of_a_frame(saved, name):
    assert lengths(read_network(saved(FRAMES[name]))) == NAMED


@pytest.mark.parametrize(
    "text",
    [
        "# columns: node1 node2 capacity\n" + rows("{i} {j} {km}"),
        "Link capacities in Gbps\n" + rows("{i} {j} {km}"),
        rows("link {i} {j} {km}Gbps"),
    ],
)
def test_values_that_are_called_something_else_are_no_lengths(saved, text):
    contents = read_network(saved(text))
    assert lengths(contents) == dict.fromkeys(NUMBERED)
    assert noted(contents, "network.length_column")


def test_a_matrix_of_delays_has_no_lengths(saved):
    assert set(lengths(read_network(saved("# Delay in ms\n" + MATRIX))).values()) == {None}


def test_row_numbers_before_numbered_ends(saved):
    pairs = [(1, 2), (1, 4), (1, 5), (2, 5), (3, 4), (3, 5), (4, 5), (2, 3)]
    text = "".join(f"{n} {a} {b}\n" for n, (a, b) in enumerate(pairs, 1))
    assert lengths(read_network(saved(text))) == {(str(a), str(b)): None for a, b in pairs}


def test_a_blank_line_after_the_links_of_one_node_starts_no_section(saved):
    text = "1,2,19\n1,3,51\n1,4,81\n1,5,26\n\n2,3,41\n3,4,25\n4,5,16\n5,2,33\n"
    assert len(read_network(saved(text)).network.spans) == 8


def test_leaves_above_the_core_are_links_and_no_list_of_nodes(saved):
    assert (
        len(read_network(saved(nodes("{a} leaf{a} 5") + rows("{a} {b} {km}"))).network.spans) == 9
    )


def test_a_frame_that_is_cut_after_a_row_number_is_refused(saved):
    assert "line 7" in refusal(read_network, saved(UNNAMED.to_csv() + "5"))


def test_adjacency_lists(saved, tmp_path):
    nx.write_adjlist(nx.Graph(list(NUMBERED)), tmp_path / "written")
    assert lengths(read_network(tmp_path / "written")) == dict.fromkeys(NUMBERED)
    ring = lengths(read_network(saved("1 2 4\n2 1 3\n3 2 4\n4 3 1\n")))
    assert list(ring.values()) == [None] * 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("set E := (1,2) (2,3) (3,1);\nset V[1] := 1 2;\nset V[2] := 2 3;\n", "AMPL"),
        ("param d :=\n" + rows("{i} {j} {km}") + ";\nparam t :=\n0 2 4\n;\n", "AMPL"),
        ("param cap :=\n" + rows("{i} {j} {km}") + ";\n# distance unknown\n", "AMPL"),
        ("# Cost grows with distance\nparam cost :=\n" + rows("{i} {j} {km}") + ";\n", "AMPL"),
        ("param d :=\n" + rows("{i} {j} {km}") + ";\n# distance unknown\n", "AMPL"),
        ("u,v,km\n" + rows("{a},{b},{km}") + "u,v,km\nA,B,120\nB,D,90\n", "second table"),
        ("u,v,km\n" + rows("{a},{b},{km}") + "u,v,km\nB,D,4\nD,B,4\nC,A,2\n", "second table"),
        ("% distance is unknown\ncap = [\n" + rows("{i} {j} {km}"), "never run"),
        ("links = {\n" + rows('<"{a}","{b}",{km}>,') + "};\n", "OPL"),
        ("s = [1 2 3];\nt = [2 3 1];\nw = [10 20 30];\n", "MATLAB"),
        (rows("G({i},{j}) = {km};"), "MATLAB"),
        (rows("G.add_edge({i}, {j}, weight={km})"), "Python"),
        ("edges = [(1, 2, 100), (2, 3, 50), (3, 1, 70)]\n", "program text"),
        (nodes("Site {i}: {a}"), "legend"),
        (nodes("Node {a} Town{a}"), "legend"),
        (nodes("{i} {x} {y}").replace("40", "2"), "list of nodes"),
        ("9 8 100\n8 7 200\nsource target km\n" + rows("{a} {b} {km}"), "second table"),
        ("u,v,km\n" + rows("{a},{b},{km}") + "from,to,demand\nA,C,4\nB,D,2\n", "second table"),
        (rows("{i} {j} {km}") + "2\n1 3 4\n3 1 2\n", "second table"),
        (rows("{i} {j} {km}") + "# src dst demand\n1 3 4\n3 1 4\n", "second table"),
        (MATRIX + "The same again, but older\n" + MATRIX, "second table"),
        ("from,to,km,,from,to,demand\n" + rows("{a},{b},{km},,{b},{a},2"), "side by side"),
        (nodes("node {a}") + rows("link {a} {b} {km}") + "srlg 1 2 3\n", "looks like data"),
        ("node A\nnode B\nnode C\n" + rows("link {a} {b} {km}"), "has no 'D'"),
        (rows("{i} {j} {km}") + "\n1 3 4\n3 1 4\n0 1 2\n", "second table"),
        (rows("{i} {j} {km}") + "# Now come our requests\n1 3 400\n", "second table"),
        (rows("{i} {j} {km}") + nodes("{i} {x} {y}"), "second table or a legend"),
        (rows("{i} {j}") + "\n" + nodes("{i} {a}"), "second table or a legend"),
        ("u,v,km\n" + rows("{a},{b},{km}") + "name,x,y\n" + nodes("{a},{x},{y}"), "second table"),
        (rows("{i} {j} {km}") + "wavelengths each 40\n", "second table"),
        ("5 6\n" + EVERY_PAIR, "announces 5"),
        ("5 7 3\n" + EVERY_PAIR, "announces 5 and 7 and 3"),
        (rows("{i} {j}") + "# The logical layer\n1 3\n", "second table"),
        (rows("{a} {b} {km}") + "END\nB D 100\n", "second table"),
        (rows("{i} {j} {km}") + "1 3 4 1\n" * 3, "second table"),
        ("type,u,v,value\n" + rows("link,{a},{b},{km}") + "demand,B,D,4\n", "second table"),
        (rows("link {a} {b} {km}") + "tunnel B D 4\n", "looks like data"),
        ("4 6\n" + rows("{i} {j}") + "1 3\n7 8\n8 9\n9 7\n", "announces 4 and 6"),
        ("0,1\n1,2\n2,3\n3,1\n", "as pandas does"),
        (nodes("{a},Norway"), "no list of node pairs"),
        (nodes("{i} - {a}"), "no list of node pairs"),
        (rows("$ns duplex-link $n{i} $n{j} 10Mb"), "no list of node pairs"),
        ("A = [\n" + MATRIX.replace("\n", ";\n") + "];\nB = [1 2];\n", "MATLAB"),
        ("Link,km\n" + rows("{a}-{b},{km}"), "share one cell"),
        (rows("{a}:{n} {b}:1{n}"), "ports"),
        (rows("{i} 1 {j} 2"), "columns 1 and 2, or 1 and 3"),
        ("3\n" + rows("{i} {j} {km}"), "announces 3"),
        ("0,1,2\n" + rows("{i},{j},{km}").partition("\n")[2], "as pandas does"),
        (rows("1 {n} {i} {j} {km}"), "network.end_columns"),
    ],
)
def test_what_is_not_one_plain_table_is_refused_with_one_that_would_do(saved, text, cause):
    message = refusal(read_network, saved(text))
    assert cause in message
    assert message.endswith("\n  source,target,length_km\n  A,B,120\n  B,C,85")


@pytest.mark.parametrize("header", ["from,to,demand\n", "# from,to,demand\n"])
def test_two_tables_of_demands_under_one_header_are_not_summed(saved, header):
    table = header + rows("{a},{b},{km}")
    assert "line 7: 'from to demand' seems to start a second" in refusal(
        inspect_file, saved(table * 2)
    )


@pytest.mark.parametrize(
    ("pages", "total"),
    [
        (["A,B,400\nC,D,300\nA,C,200\n", "B,A,3\nD,C,2\nC,A,1\n"], 906),  # sorted by volume
        (["A,B,1\nC,D,2\nA,B,1\n", "A,B,2\nC,D,1\n"], 7),  # a log of requests
    ],
)
def test_pages_of_demands_are_one_list(saved, pages, total):
    contents = inspect_file(saved("".join("from,to,demand\n" + page for page in pages)))
    assert sum(demand.volume for demand in contents.demands) == total


@pytest.mark.parametrize("comment", ["# more demands", "# Traffic (continued)"])
def test_a_comment_may_say_that_the_demands_go_on(saved, comment):
    network = read_network(saved(rows("{a},{b}"))).network
    path = saved(rows("{a},{b},{km}").replace("240\n", f"240\n{comment}\n"))
    assert volumes(read_demands(path, network)) == LINKS


def test_numbered_links_above_a_blank_line_are_no_list_of_nodes(saved):
    path = saved("6 6\n1 1 0 24\n2 0 4 27\n3 4 5 13\n\n4 5 3 2\n5 3 2 25\n6 2 1 20\n")
    assert sorted(lengths(read_network(path)).values()) == [2, 13, 20, 24, 25, 27]


def one_link(attributes, graph):
    return json.dumps({"graph": graph, "links": [{"source": "A", "target": "B", **attributes}]})


@pytest.mark.parametrize(
    ("attributes", "graph", "km"),
    [
        ({"length": 305, "unit": "m", "speed": 155}, {}, 0.305),
        ({"unit": "m", "length": 305}, {}, 0.305),
        ({"length": 305}, {"unit": "m"}, 0.305),
        ({"length": 305_000, "speed": 155, "unit": "m"}, {}, 305),
        ({"length": 305, "speed": 155, "unit": "M"}, {}, 305),
        ({"length": 305, "speed": 155, "unit": "m", "length_unit": "km"}, {}, 305),
        ({"length": 100, "speed": 155, "unit": "miles"}, {}, 160.9344),
    ],
)
def test_a_bare_unit_that_leaves_no_doubt(saved, attributes, graph, km):
    assert lengths(read_network(saved(one_link(attributes, graph))))["A", "B"] == pytest.approx(km)


@pytest.mark.parametrize(
    ("attributes", "graph"),
    [
        ({"length": 305, "speed": 155, "unit": "m"}, {}),
        ({"speed": 155, "unit": "m", "length": 305}, {}),
        ({"length": 305, "speed": 155}, {"unit": "m"}),
    ],
)
def test_a_bare_unit_that_may_be_another_attributes_is_refused(saved, attributes, graph):
    message = refusal(read_network, saved(one_link(attributes, graph)))
    assert "may be that of 'length' or of 'speed'. Rename it to length_unit" in message


def test_sections_give_places_order_and_demands(saved):
    places = "Nodes\nid,lat,lon\nD,50,8\nC,51,8\nB,51,9\nA,50,9\n"
    path = saved(places + "Links\n" + rows("{a},{b}") + "Demands\nA,C,4\nD,B,2\n")
    contents = read_network(path)
    assert lengths(contents)["C", "D"] == pytest.approx(111.2, abs=0.1)
    assert contents.order == ("D", "C", "B", "A")
    demands = [("A", "C", 4), ("D", "B", 2)]
    assert volumes(contents) == volumes(read_demands(path, contents.network)) == demands


@pytest.mark.parametrize("title", ["# Link lengths are in miles", "US backbone (miles)"])
def test_a_unit_that_a_title_states_for_the_lengths_counts(saved, title):
    contents = read_network(saved(f"{title}\nu,v,length,capacity\nA,B,100,4\n"))
    assert lengths(contents)["A", "B"] == pytest.approx(160.9344)


@pytest.mark.parametrize(
    ("header", "volume"),
    [
        ("Demand #,Source,Destination,Bandwidth", "Bandwidth"),
        ("demand,src,dst,bw", "bw"),
        ("id,source,destination,bitrate", "bitrate"),
        ("id,source,destination,bandwidth", "bandwidth"),
        ("request,tail,head,slots", "slots"),
        ("port,from,to,No. of lightpaths", "No. of lightpaths"),
    ],
)
def test_an_id_is_never_a_volume(saved, header, volume):
    contents = inspect_file(saved(header + "\n" + rows("{n},{a},{b},{km}")))
    assert (volumes(contents), contents.columns["volume"]) == (LINKS, volume)


def test_ids_need_not_count_from_one(saved):
    network = read_network(saved(rows("{a} {b}"))).network
    tens = saved("Demand,from,to,Gbps\n" + rows("1{n}0,{a},{b},{km}"))
    assert volumes(read_demands(tens, network)) == LINKS
    for header, row in [("Demand,from,to", "10{n},{a},{b}"), ("from,to,reqid", "{a},{b},{km}")]:
        path = saved(header + "\n" + rows(row))
        assert volumes(read_demands(path, network)) == [(a, b, 1) for a, b, _ in LINKS]
    unsorted = saved("Demand,from,to,Gbps\n" + rows("{km},{a},{b},10"))
    assert "traffic.volume_column" in refusal(read_demands, unsorted, network)


def test_the_bandwidth_of_links_is_no_traffic(saved):
    contents = inspect_file(saved("source,target,bandwidth,delay\n" + rows("{a},{b},{km},2")))
    assert (contents.format, contents.unused) == ("edge list", ("bandwidth", "delay"))
    assert noted(contents, "network.length_column")


def test_the_user_settles_each_doubt(saved):
    path = saved("x,y,dist,distance,far_m\n" + rows("{a},{b},7{n},{km},{km}000"))
    assert "network.length_column" in refusal(read_network, path)
    for column in ("distance", "DISTANCE", "far_m", 4):
        assert lengths(read_network(path, length_column=column)) == NAMED
    assert "'dist', 'distance'" in refusal(read_network, path, length_column="size")
    assert "No header has both" in refusal(read_network, path, end_columns=("x", "z"))

    ports = saved(rows("1 {n} {i} {j} {km}"))
    assert lengths(read_network(ports, end_columns=(3, 4))) == NUMBERED
    assert "no length column" in refusal(read_network, saved(MATRIX), length_column="km")

    network = read_network(saved(rows("{a} {b}"))).network
    path = saved("to,by,bandwidth,count\n" + rows("{b},{a},1{n},{km}"))
    assert "traffic.volume_column" in refusal(read_demands, path, network)
    options = ReadOptions(volume_column="count", end_columns=("by", "to"))
    assert volumes(read_demands(path, network, options)) == LINKS
    years = saved("source,target,2025,2030\n" + rows("{a},{b},1,{km}"))
    assert volumes(read_demands(years, network, ReadOptions(volume_column="2030"))) == LINKS


def test_a_named_column_is_looked_for_on_its_own_sheet(saved):
    sheets = {
        "Links": [("p", "q", "size"), *LINKS],
        "Demands": [("from", "to", "value"), ("A", "C", 2)],
    }
    contents = read_network(saved(workbook(**sheets)), length_column="size", end_columns=["p", "q"])
    assert (lengths(contents), volumes(contents)) == (NAMED, [("A", "C", 2)])


def test_inspect_says_what_it_took_and_what_it_left(cli, saved):
    path = saved("near,far,size\n" + rows("{a},{b},{km}"))
    assert "numbers left size" in cli("inspect", path).out
    flags = ["--length-column", "size", "--end-columns", "far", "near"]
    facts = json.loads(cli("inspect", path, "--json", *flags).out)
    assert facts["columns"] == {"source": "far", "target": "near", "length": "size"}
    assert facts["total_length_km"] == 780
