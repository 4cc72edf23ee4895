"""Files are read as their formats state, or refused with the true cause."""

import json

import pytest

from pcycle_lab import Ts, read_network, solve
from pcycle_lab.formats import inspect_file, load_topohub
from tests.formats.helpers import lengths, noted, refusal, volumes

TRIANGLE = {("A", "B"): 10, ("B", "C"): 20, ("A", "C"): 30}
LINKS = [{"Source": a, "Target": b, "Length": km} for (a, b), km in TRIANGLE.items()]
GRAPH = {"Nodes": [{"ID": node} for node in "ABC"], "Edges": LINKS}


def request(source, target, bits_per_s):
    constraints = {"te-bandwidth": {"spacing": 5e10, "path_bandwidth": bits_per_s}}
    return {"source": source, "destination": target, "path-constraints": constraints}


@pytest.mark.parametrize("wrapper", [None, "gnpy-path-computation:services"])
def test_gnpy_requests_are_demands_in_gigabits(saved, wrapper):
    services = {"path-request": [request("trx A", "trx B", 1e11), request("trx B", "C", "4e10")]}
    file = saved(json.dumps({wrapper: services} if wrapper else services))
    assert volumes(inspect_file(file)) == [("A", "B", 100), ("B", "C", 40)]
    assert "traffic but no spans" in refusal(read_network, file)


def test_a_gnpy_request_needs_its_bandwidth(saved):
    file = saved(json.dumps({"path-request": [request("A", "B", None)]}))
    assert "no path_bandwidth" in refusal(inspect_file, file)


@pytest.mark.parametrize(
    "document", [GRAPH, {"Network": GRAPH}, dict(zip("xyz", LINKS, strict=True))]
)
def test_json_with_capitals_or_with_links_by_id(saved, document):
    assert lengths(read_network(saved(json.dumps(document)))) == TRIANGLE


def test_plain_lists_under_unknown_keys_are_refused(saved):
    file = saved(json.dumps({"L1": ["A", "B"], "L2": ["B", "C"], "L3": ["C", "A"]}))
    assert "may be links, nodes or columns" in refusal(read_network, file)


@pytest.mark.parametrize("column", ["arrival_time", "Holding time", "departure"])
def test_a_list_with_the_times_of_requests_has_no_spans(saved, column):
    file = saved(f"source,target,{column},distance\nA,B,0.5,10\nB,C,1.5,20\nC,A,2,30\n")
    assert "list of requests" in refusal(read_network, file)


@pytest.mark.parametrize("mark", ",;|")
def test_the_advice_for_names_that_hold_a_separator_gives_the_right_network(saved, mark):
    rows = [(f"{a}x{mark}{a}", f"{b}x{mark}{b}", km) for (a, b), km in TRIANGLE.items()] * 2
    message = refusal(read_network, saved("".join("{} {} {}\n".format(*row) for row in rows)))
    assert "double quotes" in message and "end_columns" not in message
    quoted = saved("".join('"{}" "{}" {}\n'.format(*row) for row in rows))
    assert sorted(lengths(read_network(quoted)).values()) == [10, 20, 30]


def test_sndlib_counts_demands_in_routing_units(saved):
    native = (
        "NODES (\n A ( 1 2 ) () ()\n B ( 2 2 ) ( )\n)\nDEMANDS (\n D ( A B ) 4 2.5 UNLIMITED\n)\n"
    )
    xml = (
        "<network><demands><demand><source>A</source><target>B</target><routingUnit>4"
        "</routingUnit><demandValue>2.5</demandValue></demand></demands></network>"
    )
    for text in (native, xml):
        contents = inspect_file(saved(text))
        assert volumes(contents) == [("A", "B", 10)] and noted(contents, "routing unit")


@pytest.mark.parametrize("separator", ",;\t")
def test_titles_may_outnumber_the_rows(saved, separator):
    table = "source,target,km\nA,B,10\nB,C,20\nA,C,30\n".replace(",", separator)
    assert lengths(read_network(saved("Some words on it\n" * 49 + table))) == TRIANGLE


def test_rows_with_another_separator_are_no_titles(saved):
    refusal(read_network, saved("A B 10\nB C 20\n" * 6 + "source,target,km\nA,B,10\nB,C,20\n"))


@pytest.mark.long
def test_a_labelled_matrix_may_have_1100_nodes(saved):
    names = [f"N{number}" for number in range(1100)]
    lines = [",".join(["", *names])]
    for place, name in enumerate(names):
        cells = [""] * len(names)
        cells[place - 1] = cells[(place + 1) % len(names)] = "50"
        lines.append(",".join([name, *cells]))
    assert len(read_network(saved("\n".join(lines))).network.spans) == 1100


def test_names_that_differ_in_inner_spaces_get_a_note(saved):
    contents = read_network(saved("source,target\nNew Town,B\nB,C\nC,New  Town\n"))
    assert len(contents.network.nodes) == 3 and noted(contents, "differ only in their spaces")


def test_gabriel_networks_have_lengths_that_change_no_other_result(cli):
    contents = load_topohub("gabriel/25/0")
    assert lengths(contents)["R0", "R16"] == 127.58
    bare = contents.network.to_graph()
    for *_, attributes in bare.edges(data=True):
        attributes.clear()
    keys = {"method": Ts(count=40, cover=True), "max_hops": 9}
    assert solve(contents, **keys).design.cycles == solve(bare, **keys).design.cycles
    assert "2a1b7a8a05f61f00" in cli("run", "network=topohub", "network.name=gabriel/25/0").err
