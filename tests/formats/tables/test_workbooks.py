from pathlib import Path

import pytest

from pcycle_lab.formats import inspect_file, read_demands, read_network
from tests.formats.helpers import lengths, noted, refusal, volumes, workbook

LINKS = [["Backbone"], [], ["From", "To", "km"], ["A", "B", 1.312], ["B", 7, "20"], [7.0, "A", 30]]
SPANS = {("A", "B"): 1.312, ("7", "B"): 20, ("7", "A"): 30}
NOTES = [["Made for the tests"], ["Author", "nobody"]]

GNPY = {
    "Nodes": [
        ["A made-up network"],
        ["City", "State", "Latitude", "Longitude", "Type"],
        ["Ash", None, 1, 2, "ROADM"],
        ["Birch", None, 2, 2, "roadm"],
        ["Cedar", None, 2, 3, None],
        ["Dell", None, None, None, "ILA"],
        ["hut", None, 1, 3, None],
        ["splice", None, 1, 4, "FUSED"],
    ],
    "Links": [
        [None, None, "east", None, "west"],
        ["Node A", "Node Z", "Distance (km)", "Fiber type", "Distance (km)"],
        ["Ash", "hut", 60.5, "SSMF"],
        ["splice", "hut", 20],
        ["splice", "Birch", 10],
        ["Birch", "Cedar", 70, None, 75],
        ["Cedar", "Ash", 40],
        ["Cedar", "Dell"],
    ],
    "Service": [["route id", "Source", "Destination", "path bandwidth"], [0, "Ash", "Cedar", 100]],
}
GNPY_SPANS = {
    ("Ash", "Birch"): 90.5,
    ("Birch", "Cedar"): 75,
    ("Ash", "Cedar"): 40,
    ("Cedar", "Dell"): None,
}


def test_the_data_is_found_among_other_sheets(saved):
    assert lengths(read_network(saved(workbook(Sheet1=LINKS)))) == SPANS
    assert lengths(read_network(saved(workbook(About=NOTES, Data=LINKS, Empty=[])))) == SPANS


def test_a_matrix_with_blank_cells_away_from_the_corner(saved):
    rows = [
        [],
        [None, None, "A", "B", 7],
        [None, "A", None, 1.312, 30],
        [None, "B", *[None] * 2, 20],
    ]
    assert lengths(read_network(saved(workbook(Sheet1=[*rows, [None, 7]])))) == SPANS


def test_links_demands_and_places_on_their_own_sheets(saved):
    path = saved(
        workbook(
            Sites=[["Name", "Lat", "Lon"], ["A", 50, 8], ["B", 51, 8], ["C", 50, 9]],
            Links=[["from", "to"], ["A", "B"], ["B", "C"]],
            Demands=[["from", "to", "value"], ["A", "C", 2.5]],
        )
    )
    contents = read_network(path)
    assert lengths(contents)["A", "B"] == pytest.approx(111.2, abs=0.1)
    assert volumes(contents) == volumes(read_demands(path, contents.network)) == [("A", "C", 2.5)]


def test_two_candidate_sheets_are_refused(saved):
    assert "'Old', 'New'" in refusal(read_network, saved(workbook(Old=LINKS, New=LINKS)))


def test_a_formula_without_a_result_is_not_an_empty_cell(saved):
    message = refusal(read_network, saved(workbook(Data=[*LINKS, ["A", "C", "=C5+1"]])))
    assert message.startswith(", sheet 'Data', row 7: The length is a formula")


def test_gnpy_spans_sum_the_links_between_roadms(saved):
    path = saved(workbook(**GNPY))
    contents = inspect_file(path)
    assert (contents.format, lengths(contents)) == ("GNPy workbook", GNPY_SPANS)
    assert noted(contents, "2 sites on two links")
    assert volumes(read_demands(path, contents.network)) == [("Ash", "Cedar", 100)]


def test_gnpy_in_the_old_excel_format():
    """The file holds the cells of ``GNPY``."""
    assert lengths(read_network(Path(__file__).with_name("gnpy.xls"))) == GNPY_SPANS


def test_gnpy_link_to_an_unknown_city(saved):
    path = saved(workbook(**{**GNPY, "Links": [*GNPY["Links"], ["Ash", "Cedars", 5]]}))
    assert refusal(read_network, path).startswith(", sheet 'Links', row 9: 'Cedars' is no City")


def test_damaged_and_empty_workbooks(saved):
    old = Path(__file__).with_name("gnpy.xls").read_bytes()
    for data in (workbook(Data=LINKS)[:900], old[:900]):
        assert "damaged" in refusal(read_network, saved(data))
    assert "empty" in refusal(read_network, saved(workbook(Data=[])))
