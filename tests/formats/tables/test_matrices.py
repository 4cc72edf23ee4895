import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab.formats import inspect_file, read_network
from tests.formats.helpers import lengths, noted, refusal, volumes

RING = {("1", "2"): 1310, ("2", "3"): 20, ("3", "4"): 30, ("4", "5"): 40, ("1", "5"): 50}
NAMED = {("A", "B"): 10, ("B", "NA"): 20, ("A", "NA"): 30, ("C", "NA"): 40}


def matrix(spans=RING, gap="0", diagonal="0", separator=",", keep=lambda i, j: True, size=5):
    def cell(i, j):
        value = spans.get((str(i), str(j)), spans.get((str(j), str(i)), gap))
        return "" if not keep(i, j) else diagonal if i == j else str(value)

    nodes = range(1, size + 1)
    return "".join(separator.join(cell(i, j) for j in nodes) + "\n" for i in nodes)


@pytest.mark.parametrize("gap", ["0", "", "inf", "Inf", "999", "9999", "1e9", "-1", "-", "NaN"])
@pytest.mark.parametrize("same_diagonal", [False, True])
def test_ways_to_write_no_link(saved, gap, same_diagonal):
    contents = inspect_file(saved(matrix(gap=gap, diagonal=gap if same_diagonal else "0")))
    assert (contents.format, lengths(contents)) == ("distance matrix", RING)
    assert contents.order == ("1", "2", "3", "4", "5")


@pytest.mark.parametrize(
    "text",
    [
        "5\n" + matrix(separator=" "),
        "5 5\n" + matrix(separator="\t"),
        "Ring of five\n\n" + matrix(),
        "1,2,3,4,5\n" + matrix(),
        matrix(keep=lambda i, j: i <= j),
        matrix(keep=lambda i, j: i >= j),
        matrix(keep=lambda i, j: i < j),
        matrix(keep=lambda i, j: i > j),
        matrix(keep=lambda i, j: i >= j, separator=" "),
        "5\n" + matrix(diagonal="inf", keep=lambda i, j: i >= j),
        matrix(gap="", keep=lambda i, j: i < j),
        matrix(gap="", diagonal="", separator="\t"),
        "".join(f",{line},\n" for line in matrix().split()),
        "".join(f"{n},{line}\n" for n, line in enumerate(matrix().split(), 1)),
        "[" + ",\n".join(f"[{line}]" for line in matrix().split()) + "]",
        "[" + "\n".join(f"[{line}]" for line in matrix(separator=" ").splitlines()) + "]",
    ],
)
def test_shapes(saved, text):
    assert lengths(inspect_file(saved(text))) == RING


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,NA,C\nA,0,10,30,0\nB,10,0,20,0\nNA,30,20,0,40\nC,0,0,40,0\n",
        "Backbone\nfrom/to;A;B;NA;C\nC;;;40;-\nA;-;10;30;\nB;10;-;20;\nNA;30;20;-;40\n",
        "   A  B  NA C\nA  0  10 30 0\nB  10 0  20 0\nNA 30 20 0 40\nC  0  0  40 0\n",
        "A,B,NA,C\n0,10,30,0\n10,0,20,0\n30,20,0,40\n0,0,40,0\n",
        "node A B NA C\nA 0 10 30 0\nB 10 0 20 0\nNA 30 20 0 40\nC 0 0 40 0\n",
        "Backbone\n4\nA,0,10,30,0\nB,10,0,20,0\nNA,30,20,0,40\nC,0,0,40,0\n",
        "A,B,NA,C,\n0,10,30,0,A\n10,0,20,0,B\n30,20,0,40,NA\n0,0,40,0,C\n",
        ",A,B,NA,C,Sum\nA,,10,30,,40\nB,,,20,,20\nNA,,,,40,40\nC,,,,,0\nSum,0,10,50,40,100\n",
        ",A,B,NA,C,Note\n,km,km,km,km,\nA,,10,30,,new\nB,,,20,,\nNA,,,,40,\nC,,,,,\n",
    ],
)
def test_labels(saved, text):
    assert lengths(inspect_file(saved(text))) == NAMED


def test_numbers_as_labels(saved):
    contents = read_network(saved(",0,1,2\n0,0,5,6\n1,5,0,7\n2,6,7,0\n"))
    assert lengths(contents) == {("0", "1"): 5, ("0", "2"): 6, ("1", "2"): 7}


@pytest.mark.parametrize(("link", "gap"), [(1, "0"), (1, "999"), (1, "100"), ("TRUE", "FALSE")])
def test_adjacency_gives_no_lengths(saved, link, gap):
    contents = inspect_file(saved(matrix(dict.fromkeys(RING, link), gap)))
    assert (contents.format, lengths(contents)) == ("adjacency matrix", dict.fromkeys(RING))


def test_999_is_a_length_where_no_link_is_written_otherwise(saved):
    contents = read_network(saved(matrix({**RING, ("2", "3"): 999})))
    assert lengths(contents)["2", "3"] == 999
    assert noted(contents, "999 is read as a length")
    often = {**RING, ("1", "3"): 999, ("1", "4"): 999, ("2", "4"): 999}
    assert "999 may be a length" in refusal(read_network, saved(matrix(often)))


def test_inspecting_tells_traffic_from_distances(saved):
    uneven = inspect_file(saved("0,1,2\n3,0,0\n5,6,0\n"))
    assert (uneven.format, uneven.network.spans) == ("traffic matrix", ())
    assert volumes(uneven)[:3] == [("1", "2", 1), ("1", "3", 2), ("2", "1", 3)]
    assert len(inspect_file(saved(matrix(gap="7"))).demands) == 20
    assert len(inspect_file(saved("Traffic in Gbps\n" + matrix())).demands) == 10
    assert len(inspect_file(saved(matrix(), "demands.csv")).demands) == 10


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (matrix().replace("1310", "1300", 1), ", line 2: Span 1–2 has two different lengths"),
        (matrix()[:-5], ", line 5: The row has 4 values"),
        (matrix().rsplit("\n", 2)[0], ", line 4: The matrix has 4 rows and 5 columns"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", ", line 3: The matrix has 3 rows and 4 columns"),
        (matrix().replace("30", "3O", 1), ", line 3: The value '3O' is not a number"),
        (matrix().replace("50,0", "5O,0"), ", line 5: The value '5O' is not a number"),
        (matrix().replace("20", "-20"), ", line 2: The length is -20"),
        (",A,B,C\nA,0,1,1\nB,1,0,1\nD,1,1,0\n", ", line 4: The row 'D' has no column"),
        (",A,B,C\nA,0,1,1\nB,1,0,1\n", ", line 1: The column 'C' has no row"),
    ],
)
def test_faults_name_the_line_and_the_cause(saved, text, start):
    assert refusal(read_network, saved(text)).startswith(start)


@given(
    size=st.integers(4, 8),
    weights=st.lists(st.integers(2, 900), min_size=8, max_size=8),
    gap=st.sampled_from(["0", "", "inf", "999"]),
    separator=st.sampled_from(",;\t"),
)
def test_rings_of_any_size_are_read_back(tmp_path_factory, size, weights, gap, separator):
    ring = {tuple(sorted((str(n + 1), str((n + 1) % size + 1)))): weights[n] for n in range(size)}
    path = tmp_path_factory.getbasetemp() / "ring.txt"
    path.write_text(matrix(ring, gap, separator=separator, size=size))
    assert lengths(read_network(path)) == ring
