import pytest

from pcycle_lab.formats import read_cycles, read_groups, read_network
from pcycle_lab.model.network import Network, Span
from tests.formats.helpers import refusal, workbook

ENDS = [("A", "B"), ("B", "NA"), ("NA", "Köln"), ("Köln", "A"), ("A", "NA")]
NETWORK = Network.build(Span(*ends) for ends in ENDS)
CYCLES = [("A", "B", "NA"), ("Köln", "NA", "B", "A"), ("A", "B", "NA")]
LINES = "A,B,NA\nKöln,NA,B,A\nA,B,NA\n"


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        LINES.replace("\n", "\r\n").encode("utf-8-sig"),
        LINES.replace(",", "\t").encode("utf-16"),
        "# from another tool\n\nA, B, NA, A\nKöln,NA,B,A,Köln\nA,B,NA # again\n",
        "sep=;\nnode1;node2;node3;node4\nA;B;NA;\nKöln;NA;B;A\n;;;\nA;B;NA;\n",
        "0,1,2,3\nA,B,NA,NaN\nKöln,NA,B,A\nA,B,NA,\n",
        '"A,B,NA"\n"Köln,NA,B,A"\n"A,B,NA"\n',
        "['A', 'B', 'NA']\nkoln NA B A\nA -> B -> NA -> A\n",
        workbook(Cycles=CYCLES),
    ],
    ids=range(9),
)
def test_cycles_keep_their_direction_and_repeats(saved, content):
    assert read_cycles(saved(content), NETWORK) == CYCLES


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A,B,Kölln", "no node 'Kölln'. Did you mean Köln?"),
        ("A,B,Köln", "No span joins B and Köln"),
        ("B,NA,Köln", "No span joins Köln and B"),
        ("A,B,A", "three nodes"),
        ("A,B,NA,A,Köln,NA", "visits 'A' twice"),
        ("A,B,,NA", "is empty"),
    ],
)
def test_a_faulty_cycle_is_refused_at_its_line(saved, line, cause):
    message = refusal(read_cycles, saved(f"A,B,NA\n\n{line}\n"), NETWORK)
    assert message.startswith(", line 3: ") and cause in message


def test_a_file_without_cycles_is_refused(saved):
    assert "no cycles" in refusal(read_cycles, saved("# none\n"), NETWORK)


@pytest.mark.parametrize(
    "text",
    [
        "group,source,target\nduct,B,A\nriver,NA,Köln\nduct,A,NA\nduct,A,B\n",
        "Risks\nTo;From;SRLG;Note\nB;A;1;x\nNA;Köln;2;\nA;NA;1;\n",
        "1 B A\n2 NA Köln\n1 A NA\n",
    ],
)
def test_groups(saved, text):
    first, second = read_groups(saved(text), NETWORK)
    assert (first.spans, second.spans) == ((("A", "B"), ("A", "NA")), (("Köln", "NA"),))
    assert (first.name, second.name) in [("duct", "river"), ("1", "2")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("g,B,Köln", "No span joins B and Köln"),
        ("g,B,Rome", "no node 'Rome'"),
        (",A,NA", "does not name a group"),
        ("g,A,B,NA", "4 fields"),
    ],
)
def test_a_faulty_group_is_refused_at_its_line(saved, row, cause):
    message = refusal(read_groups, saved(f"group,source,target\ng,A,B\n{row}\n"), NETWORK)
    assert message.startswith(", line 3: ") and cause in message


def test_exported_cycles_are_read_with_their_copies_and_their_guarded_names(saved):
    network = read_network(saved("u,v\n'=A,B\nB,C\nC,'=A\n")).network
    assert set(network.nodes) == {"=A", "B", "C"}
    text = "nodes,copies,hops\n'=A→B→C,2,3\nC→B→=A,1,3\n"
    assert read_cycles(saved(text), network) == [("=A", "B", "C")] * 2 + [("C", "B", "=A")]
    assert "line 2: copies is '2.5'" in refusal(
        read_cycles, saved(text.replace("2", "2.5")), network
    )
