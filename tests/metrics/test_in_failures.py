"""Path lengths, against values worked out on paper."""

from dataclasses import replace

import pytest

from pcycle_lab import solve, verify
from pcycle_lab.metrics.in_failures import path_metrics, with_dual_cuts
from pcycle_lab.routing.load import as_listed
from tests.graphs import graph, units
from tests.schemes.designs import BOWTIE, NODES, design


def measured(made, routes=None):
    verification = verify(replace(made, lightpaths=as_listed(routes)) if routes else made)
    return with_dual_cuts(path_metrics(verification), verification)


def test_a_backup_counts_once_for_each_unit_and_each_failure_that_hits_it():
    parts = {"paths": "ABC/AFEDC:1 BE/BCDE:2", "spare": "AFEDC:1 BCDE:2"}
    cuts = measured(design("shared", **parts))
    # Two cuts start the backup of 4 hops and 18 km, and one starts two of 3 hops and 9 km.
    assert (cuts.mean_path_hops, cuts.max_path_hops) == (3.5, 4)
    assert (cuts.mean_path_km, cuts.max_path_km) == (13.5, 18)
    assert (cuts.mean_restored_hops, cuts.mean_restored_km) == (3.5, 13.5)
    assert cuts.dual_restorability is None
    # The loss of B starts the first once more, and ends the others.
    assert measured(design("shared", failures=NODES, **parts)).mean_path_hops == 18 / 5


def test_a_detour_replaces_one_span_of_the_route_even_if_it_doubles_back():
    span = design("span", on=BOWTIE, working="CD:1 DE:1 EF:1", paths="CED:1 DCE:1", spare="DCED:1")
    found = measured(span, {tuple("CDEF"): 1})
    assert (found.mean_path_hops, found.mean_path_km) == (2, (11 + 10) / 2)
    # C→E→D→E→F and C→D→C→E→F. The cut of the bridge hits nothing.
    assert (found.mean_restored_hops, found.mean_restored_km) == (4, (23 + 21) / 2)


@pytest.mark.parametrize("scheme", ["pcycle", "ring", "span"])
def test_working_units_alone_have_no_restored_route(scheme):
    found = solve(graph(BOWTIE), working=units("AB:2"), scheme=scheme).failures
    assert (found.mean_path_hops, found.mean_path_km) == (2, 5)
    assert found.mean_restored_hops is found.mean_restored_km is None


@pytest.mark.parametrize("scheme", ["ring", "span", "dedicated", "shared", "fipp"])
def test_no_length_is_invented(scheme):
    found = solve(graph("AB BC AC"), units("AB:1"), scheme=scheme).failures
    assert found.mean_restored_hops == 2
    assert found.mean_path_km is found.mean_restored_km is None
