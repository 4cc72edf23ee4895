"""The explorer's file and the data in it. These tests need no browser."""

import json
import re

import pytest

from pcycle_lab.model.design import Design
from pcycle_lab.model.network import Network
from pcycle_lab.report.drawing.explorer.contents import page_contents
from pcycle_lab.report.drawing.explorer.page import explorer_page
from pcycle_lab.report.drawing.protection import named_failure
from pcycle_lab.schemes.verification import verify
from tests.report.drawing.examples import AWKWARD_NAMES, DESIGNS, on_wavelengths, with_awkward_names


def test_routes_and_paths_are_written_as_short_rows():
    contents = page_contents(verify(DESIGNS["shared"]))
    # A's spans are A–B and A–F, and B's are A–B, B–C and B–E.
    assert contents["routes"] == [[0, "ab", 2], [1, "c", 1], [3, "c", 4]]
    assert contents["plan"] == [[0, 2, "bbba"], [1, 1, "abb"]]
    assert contents["planForTwoCuts"] is None


def test_wavelengths_and_both_directions_pool_into_one_cycle():
    design = on_wavelengths()
    contents = page_contents(verify(design))
    (cycle,) = contents["cycles"]
    assert (cycle["copies"], cycle["spare"], cycle["km"]) == (3, design.spare_units, 410)
    assert contents["routes"] == [[0, "a", 3, (0, 1), (1, 1), (5, 1)]]


@pytest.mark.parametrize(
    ("named", "address"),
    [
        ((("E", "B"), None, None), "#span-4"),
        ((None, "C", None), "#node-3"),
        ((None, None, "duct"), "#group-1"),
    ],
)
def test_the_page_opens_on_the_failure_that_is_named(named, address):
    design = DESIGNS["shared"]
    assert page_contents(verify(design), named_failure(design, *named))["start"] == address


def test_the_file_stands_alone_and_no_name_becomes_markup():
    page = explorer_page(verify(with_awkward_names()))
    assert page.count("<script") == page.count("</script>") == 2 and page.count("</title>") == 1
    assert not re.search(r"https?:|\b(src|href)=|url\(|@import|innerHTML", page)
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    assert [node["name"] for node in data["nodes"]] == sorted(AWKWARD_NAMES)


def test_a_name_that_is_no_unicode_can_be_written():
    page = explorer_page(verify(Design(Network.build([], nodes="A", name="caf\udce9"), (), ())))
    assert b"<title>caf?</title>" in page.encode()


def test_a_network_with_no_spans_still_gives_a_page():
    design = Design(Network.build([], nodes="A"), (), ())
    assert page_contents(verify(design))["nodes"] == [{"name": "A", "at": [0, 0]}]
