"""Optima that are known from elsewhere: the manual's pictures, and the cases in ../shared."""

import json

import pytest

from pcycle_lab import read_network, solve
from tests.graphs import graph, units
from tests.schemes.designs import LADDER


@pytest.mark.parametrize(
    ("scheme", "spare"),
    [("pcycle", 10), ("ring", 12), ("span", 9), ("dedicated", 14), ("shared", 9), ("fipp", 10)],
)
def test_the_manuals_example(scheme, spare):
    result = solve(graph(LADDER), units("AC:1 DF:1 BE:2"), "colgen", scheme=scheme, routing="hops")
    assert (result.status, result.cost, result.design.working_units) == ("optimal", spare, 6)


@pytest.mark.parametrize("file", ["cases.json", "fipp.json"])
@pytest.mark.long
def test_the_reference_optima(file, shared, outside_check):
    folder = shared / "reference" / "schemes"
    cases = json.loads((folder / file).read_text())
    assert cases
    for case in cases:
        rows = (line.split(",") for line in (folder / case["demands"]).read_text().split()[1:])
        demands = {(source, target): int(count) for source, target, count in rows}
        network = read_network(folder / case["network"]).network
        result = solve(network, demands, "colgen", **case["overrides"])
        found = result.status, result.cost, result.design.working_units
        assert found == ("optimal", case["optimum"], case["working_units"]), case
        assert outside_check(result.design) == []
