import pytest

from pcycle_lab.formats import inspect_file, read_demands, read_working
from pcycle_lab.model.network import Network, Span
from tests.formats.helpers import noted, refusal, volumes


def path_through(*nodes):
    return Network.build(map(Span, nodes, nodes[1:]))


CITIES = path_through("Oslo", "Bern", "São Paulo")
ORDER = ("Oslo", "Bern", "São Paulo")
MATRIX = "0,2,0\n0,0,1.5\n4,0,0\n"
DEMANDS = [("Oslo", "Bern", 2), ("Bern", "São Paulo", 1.5), ("São Paulo", "Oslo", 4)]


@pytest.mark.parametrize(
    "text",
    [
        "source,target,demand\nOslo,Bern,2\nBern,São Paulo,1.5\nSão Paulo,Oslo,4\n",
        "Oslo,Bern,2\nBern,São Paulo,1.5\nSão Paulo,Oslo,4\n",
        "ID;Gbps;To;From\n1;2;Bern;Oslo\n2;1,5;São Paulo;Bern\n3;4;Oslo;São Paulo\n",
        "s,d,rate\nOSLO,bern,2 Gbps\nBern,Sao_Paulo,1.5 Gbps\nSão Paulo,Oslo,4 Gbps\n",
        ",Oslo,Bern,São Paulo\nOslo,9,2,\nBern,,,1.5\nSão Paulo,4,,\n",
        MATRIX,
        "0 1 2\n1 2 1.5\n2 0 4\n",
        "1 2 2\n2 3 1.5\n3 1 4\n",
    ],
)
def test_demands_read_alike(saved, text):
    contents = read_demands(saved(text), CITIES, order=ORDER)
    assert (contents.network, volumes(contents)) == (CITIES, DEMANDS)


def test_records_are_not_merged_or_mirrored(saved):
    path = saved("from,to,demand\nOslo,Bern,1\nOslo,Bern,2\nBern,Oslo,0\nOslo,Oslo,3\n")
    expected = [("Oslo", "Bern", 1), ("Oslo", "Bern", 2), ("Bern", "Oslo", 0)]
    assert volumes(read_demands(path, CITIES)) == volumes(inspect_file(path)) == expected


def test_rows_without_a_volume_count_once(saved):
    contents = read_demands(saved("from,to\nOslo,Bern\n"), CITIES)
    assert volumes(contents) == [("Oslo", "Bern", 1)]
    assert noted(contents, "each row counts as 1")


def test_a_matrix_of_zeros_is_no_traffic(saved):
    assert read_demands(saved("0,0,0\n" * 3), CITIES, order=ORDER).demands == ()


def test_matching_by_position_is_noted(saved):
    assert noted(read_demands(saved(MATRIX), CITIES, order=ORDER), "1 is Oslo, 2 is Bern")
    numbered = read_demands(saved(MATRIX), path_through("N10", "N2", "N1"))
    assert volumes(numbered) == [("N1", "N2", 2), ("N2", "N10", 1.5), ("N10", "N1", 4)]


def test_numbers_shift_only_if_every_node_does(saved):
    network = path_through("1", "2", "3")
    shifted = read_demands(saved("0 1 5\n1 2 6\n"), network)
    assert volumes(shifted) == [("1", "2", 5), ("2", "3", 6)]
    assert noted(shifted, "0 is 1")
    assert "no node '0'" in refusal(read_demands, saved("0 1 5\n"), network)


def test_positions_that_could_be_wrong_are_refused(saved):
    assert "order to match them in is unknown" in refusal(read_demands, saved(MATRIX), CITIES)
    assert "from 0 or from 1" in refusal(read_demands, saved("1 2 5\n"), CITIES, order=ORDER)
    assert "has 3 nodes" in refusal(read_demands, saved(MATRIX), path_through(*"1234"))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("from,to,demand\nOslo,Berne,1\n", ", line 2: The network has no node 'Berne'. Did you"),
        ("from,to,demand\nOslo,Bern,-1\n", ", line 2: The volume is -1"),
        ("from,to,demand\nOslo,Bern,\n", ", line 2: The volume is missing"),
        ("from,to,demand\nOslo,Bern,1 Gbps\nBern,Oslo,9 Mbps\n", ", line 2: The volumes have diff"),
        ("from,to,length_km\nOslo,Bern,5\n", ", line 1: This lists lengths"),
        ("Oslo,Bern,1,5\nBern,Oslo,2,6\n", ", line 1: It is unclear which column"),
        ("0,1,999\n1,0,999\n999,999,0\n", ", line 1: 999 fills this matrix"),
        ("graph [ node [ id 1 ] ]", ": This GML file holds no demands"),
    ],
)
def test_faulty_demands(saved, text, start):
    assert refusal(read_demands, saved(text), CITIES, order=ORDER).startswith(start)


@pytest.mark.parametrize(
    "content",
    [
        "source,target,units\nOslo,Bern,3\nBern,Oslo,0\n",
        "Working capacity\n\nUnits;From;To\n3,0;Oslo;Bern\n0;Bern;Oslo\n".encode("utf-16"),
        "Oslo Bern 3\nBern Oslo 0\n",
    ],
)
def test_working_units(saved, content):
    assert read_working(saved(content), CITIES) == {("Oslo", "Bern"): 3, ("Bern", "Oslo"): 0}


def test_working_units_as_a_matrix(saved):
    units = read_working(saved("0,2,0\n1,0,0\n0,5,0\n"), path_through("1", "2", "3"))
    assert units == {("1", "2"): 2, ("2", "1"): 1, ("3", "2"): 5}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Bern,Oslo,1.5", "1.5 is not a whole number"),
        ("Bern,Oslo,-1", "is -1"),
        ("Bern,Oslo,many", "'many' is not a number"),
        ("Oslo,Bern,4", "Oslo→Bern is also given at line 2"),
        ("Oslo,São Paulo,1", "No span joins Oslo and São Paulo"),
        ("Oslo,Rome,1", "no node 'Rome'"),
    ],
)
def test_faulty_working_units(saved, row, cause):
    message = refusal(read_working, saved(f"source,target,units\nOslo,Bern,3\n{row}\n"), CITIES)
    assert message.startswith(", line 3: ")
    assert cause in message
