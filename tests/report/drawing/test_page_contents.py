"""The explorer's file and the data in it. These tests need no browser."""

import json
import re
from collections import Counter

import pytest

from pcycle_lab.model.design import Design
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Network
from pcycle_lab.report.drawing.explorer.contents import page_contents
from pcycle_lab.report.drawing.explorer.page import explorer_page
from pcycle_lab.schemes.verification import verify
from tests.report.drawing.examples import AWKWARD_NAMES, DESIGNS, on_wavelengths, with_awkward_names


@pytest.mark.parametrize("scheme", DESIGNS)
def test_the_page_holds_just_the_verifiers_restorations(scheme):
    verification = verify(DESIGNS[scheme])
    assert verification.ok
    contents = page_contents(verification)
    names = [node["name"] for node in contents["nodes"]]
    for failure in verification.failures:
        (listed,) = (f for f in contents["failures"][failure.kind] if f["name"] == failure.name)
        shown, found = Counter(), Counter()
        for entry in (contents["restorations"][place] for place in listed["restorations"]):
            route, path = (tuple(names[node] for node in entry[key]) for key in ("route", "path"))
            shown[route, path, entry["km"]] += entry["units"]
        for step in verification.play(failure).restorations:
            found[step.route, step.path, step.length_km] += step.units
        assert shown == found and listed["restored"] == found.total()
    assert sum(sum(span["spare"]) for span in contents["spans"]) == DESIGNS[scheme].spare_units


def test_a_failure_that_the_design_was_not_made_for_says_so():
    def verdict(scheme, node):
        failures = page_contents(verify(DESIGNS[scheme]))["failures"]["node"]
        return next(failure["verdict"] for failure in failures if failure["name"] == node)

    assert verdict("pcycle", "B").startswith("0 of 5 units restored. 5 cannot be restored")
    assert verdict("pcycle", "F") == "This failure breaks no working unit."


def test_wavelengths_and_both_directions_pool_into_one_cycle():
    design = on_wavelengths()
    contents = page_contents(verify(design))
    (cycle,), (restoration,) = contents["cycles"], contents["restorations"]
    assert (cycle["copies"], cycle["spare"], cycle["km"]) == (3, design.spare_units, 410)
    assert (restoration["units"], restoration["wavelengths"]) == (3, (0, 1, 5))


def test_the_page_opens_on_the_failure_that_is_named():
    contents = page_contents(verify(DESIGNS["span"]), Failure.of_span("E", "B"))
    assert contents["start"] == "#span-4" and contents["failures"]["span"][3]["name"] == "B–E"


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
