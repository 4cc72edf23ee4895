"""What is refused in a design file of version 2. tests/commands/test_designs.py has version 1."""

import json

import pytest

from pcycle_lab import InputError, load_design, verify
from pcycle_lab.files.design_file import design_json, load_with_faults
from tests.schemes.designs import cycle, design, groups

FIPP = design("fipp", cycle("AFEB", 1, "AB"), paths="AB/AFEB:1", failures=groups("AB CD"))


@pytest.fixture
def changed(tmp_path):
    def write(**fields):
        (tmp_path / "design.json").write_text(json.dumps(json.loads(design_json(FIPP)) | fields))
        return tmp_path / "design.json"

    return write


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"version": 3}, "Upgrade"),
        ({"version": 1}, "fipp has version 2"),
        ({"scheme": "pcycle"}, "pcycle has version 1"),
        ({"scheme": "mesh"}, "'mesh' is unknown"),
        ({"scheme": None}, '"scheme" must be a string'),
        ({"scheme": "span"}, '"restoration" must be a list'),
        ({"spare": None}, '"spare" must be a list'),
        ({"failures": {"groups": []}}, '"group_names" must hold one string for each'),
        ({"failures": {"nodes": False, "groups": [["A", "B"]]}}, "list of pairs"),
        ({"cycles": [{"nodes": list("AFEB"), "copies": 1}]}, '"protects"'),
        ({"lightpaths": [{"route": ["A", 2], "units": 1}]}, "must be strings"),
        ({"lightpaths": [{"route": ["A", "B"], "units": 0.5}]}, "whole number"),
    ],
)
def test_a_file_that_cannot_be_a_design_is_refused(changed, fields, cause):
    with pytest.raises(InputError, match=cause):
        load_design(changed(**fields))


def test_groups_without_names_are_numbered(changed):
    assert load_design(changed()).failures == FIPP.failures
    assert load_design(changed(group_names=None)).failures.groups[0].name == "1"


def test_stated_spare_units_are_checked_and_not_replaced(changed):
    loaded, faults = load_with_faults(changed(spare=[]))
    assert faults == ["spare_units says 4, but the entries add up to 0"]
    assert "has 0 spare units, but its cycles hold 1" in verify(loaded).faults[0]
