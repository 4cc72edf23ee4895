import csv
import io
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab.formats import ReadOptions, inspect_file, read_network
from tests.formats.helpers import lengths, noted, refusal

CLEAN = "source,target,length_km\nKöln,NA,1310\nNA,007,760.5\n007,Köln,390\n"
SPANS = {("Köln", "NA"): 1310, ("007", "NA"): 760.5, ("007", "Köln"): 390}
BODY = CLEAN.partition("\n")[2]
NUMBERED = {("1", "2"): 100, ("2", "3"): 250, ("1", "3"): 80, ("3", "4"): 60}
ROWS = "1 2 100\n2 3 250\n3 1 80\n3 4 60\n"

SAVED = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "german": "From;To;Distance (km)\nKöln;NA;1.310\nNA;007;760,5\n007;Köln;390\n",
    "quoted": '"A-end","Z-end","km"\n"Köln" , "NA","1,310"\n"NA","007","760.5"\n007,Köln,390',
    "title": "Backbone, March\n\n" + CLEAN + ",,\n\n",
    "padded title": "Backbone,,\n,,\n" + CLEAN,
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "reordered": "Length,Owner,DST,SRC\n1310,x,NA,Köln\n760.5,y,007,NA\n390,,Köln,007\n",
    "spaces": CLEAN.replace(",", " ,  "),
    "no header": BODY,
    "no header, decimal commas": "Köln NA 1310\nNA 007 760,5\n007 Köln 390\n",
    "no header, remarks": BODY.replace("\n", ",leased\n"),
    "title, no header": "Our backbone\n" + BODY,
    "header in a comment": "# km target source\n1310 NA Köln\n760.5 007 NA\n390 Köln 007 # new\n",
    "index column": "#,u,v,weight\n1,Köln,NA,1310\n2,NA,007,760.5\n3,007,Köln,390\n",
    "unknown header": "Stadt;Nachbar;Länge\n" + BODY.replace(",", ";"),
    "spaced header": "Node A Node B Distance (km)\n" + BODY.replace(",", " "),
    "units row and totals": "from,to,length\n,,km\n" + BODY + "Total,,2460.5\n",
    "units in cells": "from,to,length\nKöln,NA,1310 km\nNA,007,760500 m\n007,Köln,390km\n",
    "metres": "from,to,length_m\nKöln,NA,1310000\nNA,007,760500\n007,Köln,390000\n",
    "unit column": "from,to,length,unit\nKöln,NA,1310,km\nNA,007,760500,m\n007,Köln,390,km\n",
    "both directions": CLEAN + "NA,Köln,1310.0\nKöln,Köln,5\n",
    "joined files": CLEAN + CLEAN,
    "markdown": "| from | to | km |\n|---|---|--:|\n|Köln|NA|1310|\n|NA|007|760.5|\n|007|Köln|390|",
    "networkx": "Köln NA {'km': 1310}\nNA 007 {'km': np.float64(760.5)}\n007 Köln {'km': 390}",
    "tuples": "[('Köln', 'NA', 1310),\n('NA', '007', 760.5),\n('007', 'Köln', 390)]",
    "json rows": '[["Köln", "NA", 1310], ["NA", "007", 760.5], ["007", "Köln", 390]]',
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_list_reads_alike_however_it_was_saved(saved, content):
    path = saved(content, "réseau [new] (2).txt")
    assert lengths(read_network(path)) == SPANS
    assert inspect_file(path) == read_network(path)


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "# a comment\n4\n4\n" + ROWS,
        "4 4\n" + ROWS,
        "4\n4\n" + ROWS.replace(" ", ","),
        "nodes: 4\nlinks: 4\n" + ROWS,
        "Ring with tail\n" + ROWS,
        "i j d_km\n" + ROWS,
        "1 2\t100\n2 3\t250\n3 1\t80\n3 4\t60\n",
        "1\t\t2\t100\n2\t3\t250\n3\t1\t\t80\n3\t4\t60\n",
        "0 1 2 100\n1 2 3 250\n2 3 1 80\n3 3 4 60\n",
        "L1,1,2,100\nL2,2,3,250\nL3,3,1,80\nL4,3,4,60\n",
        ROWS.replace("\n", " 40\n"),
        ROWS.replace("\n", ";\n"),
        ROWS + "1 4 inf\n",
        ROWS + "1 4 999\n2 4 999\n",
        "1.0e+00 2.0e+00 1.0e+02\n2.0 3.0 250\n3 1 80\n3 4 60\n",
    ],
)
def test_numbered_nodes(saved, text):
    contents = inspect_file(saved(text))
    assert lengths(contents) == NUMBERED
    assert contents.order == ("1", "2", "3", "4")


@pytest.mark.parametrize(
    "text",
    [
        "A,B\nB,C\nC,A\n",
        "B,C\nC,A\nA,B\n",
        "u,v\nA,B\nB,C\nC,A\n",
        "Ort,Gegenstelle\nA,B\nB,C\nC,A\n",
    ],
)
def test_a_header_is_told_from_a_first_span(saved, text):
    contents = read_network(saved(text))
    assert lengths(contents) == dict.fromkeys([("A", "B"), ("A", "C"), ("B", "C")])
    assert contents.order == ()


def test_a_count_line_is_told_from_a_first_span(saved):
    assert len(read_network(saved("4 5\n0 1\n1 2\n2 3\n3 0\n0 2\n")).network.spans) == 5
    assert len(read_network(saved("4 3\n1 2\n2 3\n4 1\n")).network.spans) == 4


def test_three_rows_of_three_numbers_are_a_list_unless_the_diagonal_is_empty(saved):
    assert lengths(read_network(saved("0 1 5\n1 2 6\n2 0 7\n")))["0", "2"] == 7
    assert lengths(read_network(saved("0 1 5\n1 0 6\n5 6 0\n")))["1", "3"] == 5


def test_aligned_columns_may_hold_names_with_spaces(saved):
    contents = read_network(saved("New York   Boston     300\nBoston     Fall River  80\n"))
    assert lengths(contents) == {("Boston", "New York"): 300, ("Boston", "Fall River"): 80}


def test_a_unit_in_the_title_is_converted(saved):
    contents = read_network(saved("Distances in miles\nA,B,100\nB,C,10\n"))
    assert lengths(contents)["A", "B"] == pytest.approx(160.9344)


@pytest.mark.parametrize(
    "text", ["from,to,capacity\nA,B,40\nB,C,10\n", "A B 1\nB C 1\n", "A B 40 7\nB C 10 9\n"]
)
def test_other_numbers_are_not_lengths(saved, text):
    assert set(lengths(read_network(saved(text))).values()) == {None}


def test_decisions_are_noted(saved):
    contents = read_network(saved("from,to,km\nA,B,5\nB,A,5\nB,c,\n#A,C,9\nC,B,1\n"))
    for words in ("4 links make 3 spans", "No length is known", "c and C", "line 5 is a comment"):
        assert noted(contents, words)


def test_an_ambiguous_number_is_settled_by_the_option(saved):
    path = saved("from;to;km\nA;B;760\nB;C;1,310\n")
    message = refusal(read_network, path)
    assert message.startswith(", line 3: '1,310' may mean 1310 or 1.31")
    assert "network.decimal" in message
    assert lengths(read_network(path, ReadOptions("point")))["B", "C"] == 1310
    assert lengths(read_network(path, ReadOptions("comma")))["B", "C"] == 1.31
    assert "point or comma" in refusal(read_network, path, ReadOptions("dot"))


def test_code_pages(saved):
    polish = saved("from,to\nŁódź,Gdańsk\nGdańsk,Płock\n".encode("cp1250"))
    assert read_network(polish).network.nodes == ("Gdańsk", "Płock", "Łódź")
    chinese = saved("from,to\n北京,上海\n".encode("gbk"))
    assert "network.encoding" in refusal(read_network, chinese)
    assert read_network(chinese, ReadOptions(encoding="gbk")).network.nodes == ("上海", "北京")
    assert "No encoding" in refusal(read_network, chinese, ReadOptions(encoding="gbq"))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (CLEAN + "NA,Köln,1300\n", ", line 5: Span Köln–NA has two different lengths"),
        (CLEAN + "NA,X,1,310\n", ", line 5: The row has 4 fields"),
        (CLEAN + "NA,X", ", line 5: The row has 2 fields"),
        (CLEAN + "NA", ", line 5: 'NA' does not name two nodes"),
        (CLEAN + 'NA,"X,5\n', ", line 5: A quote never closes"),
        (CLEAN + "NA,X,-5\n", ", line 5: The length is -5"),
        (CLEAN + "NA,X,far\n", ", line 5: The length 'far' is not a number"),
        (CLEAN + "#N/A,X,5\n", ", line 5: The spreadsheet error"),
        ("A,B,far\nB,C,5\nC,A,6\n", ", line 1: The length 'far'"),
        ("A,B\nB,C,5\nC,A,6\nC,D,7\nD\n", ", line 5: 'D' does not"),
        ("4\n9\n" + ROWS, ", line 6: The file announces 4 and 9"),
        ("from,to,length\nA,B,1310000\nB,C,80000\n", ", line 2: The length 1310000 has no unit"),
        ("from,to,km,km\nA,B,5,5\nB,C,6,7\n", ", line 1: 'km' and 'km' give different"),
        ("source,target,demand\nA,B,5\n", ", line 1: The column 'demand' makes this traffic"),
        ("source,target,length_km\n", ", line 1: No rows follow"),
        ("city,lat,lon\nOslo,59.9,10.7\nBern,46.9,7.4\n", ", line 1: This is no list"),
        ("name,age\nAda,36\nAlan,41\n", ", line 1: This is no list"),
        ("Dear all,\nthe network is attached to this mail.\nBest wishes\n", ", line 1: This is no"),
    ],
)
def test_faults_name_the_line_and_the_cause(saved, text, start):
    assert refusal(read_network, saved(text)).startswith(start)


NAMES = st.sampled_from(["A", "B", "NA", "007", "7", "São Paulo", "Hull, UK", "to", 'Le "Port"'])


@given(
    spans=st.dictionaries(
        st.frozensets(NAMES, min_size=2, max_size=2), st.integers(2, 99_999), min_size=1
    ),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    columns=st.permutations(range(3)),
)
def test_what_csv_writes_is_read_back(tmp_path_factory, spans, separator, encoding, columns):
    expected = {tuple(sorted(ends)): tenths / 10 for ends, tenths in spans.items()}
    mark = "," if separator == ";" else "."
    rows = [(*ends, str(length).replace(".", mark)) for ends, length in expected.items()]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [row[column] for column in columns] for row in [("From", "To", "Distance (km)"), *rows]
    )
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    assert lengths(read_network(path)) == expected
