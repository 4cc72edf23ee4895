"""Each scheme's verifier on designs whose faults are known."""

from collections import Counter
from dataclasses import replace

import pytest

from pcycle_lab import solve, verify
from pcycle_lab.model.design import Limits, PCycle, Spare, Working
from pcycle_lab.model.failures import Failure
from tests.graphs import graph, units
from tests.schemes.designs import BOWTIE, LADDER, NODES, cycle, design, groups

PATH_SCHEMES = ("dedicated", "shared", "fipp")
TRIANGLE = "AB BC AC"
WHEEL = "AB BC CD AD BE BF AE EF CF"  # A→E→B→F→C is span-disjoint from A→B→C, but passes B.


def one_lightpath(scheme, route, ring, **rest):
    """One lightpath whose backup is its stretch of ``ring``, with just the spare that it needs."""
    copy = cycle(ring, 1, route)
    backup = "".join(copy.stretch(route[0], route[-1]))
    if scheme == "fipp":
        return design(scheme, copy, paths=f"{route}/{backup}:1", **rest)
    return design(scheme, paths=f"{route}/{backup}:1", spare=f"{backup}:1", **rest)


def fault_of(faulty):
    checked = verify(faulty)
    assert not checked.ok
    return " | ".join(checked.faults)


RIGHT = {
    "a ring against the arc": design("ring", cycle("AFEB", 2), working="AB:2 BE:1"),
    "a ring's spare, stated": design("ring", cycle("AFEB"), working="AB:1", spare="AFEBA:1"),
    "split detours": design("span", working="BE:2", paths="BAFE:1 BCDE:1", spare="BAFE:1 BCDE:1"),
    "two cuts share a pool": design(
        "span", working="AB:1 BE:1", paths="AFEB:1 BAFE:1", spare="BAFEB:1"
    ),
    "entries of no units": design("span", working="AB:0", paths="AFEB:0", spare="AB:0"),
    "no detour round a bridge": design("span", on=BOWTIE, working="EF:3", spare=""),
    "backups that no cut starts together": design(
        "shared", paths="AB/AFEB:1 BE/BAFE:1", spare="BAFEB:1"
    ),
    "a backup over the bridge and the cut node": design(
        "shared", on=BOWTIE, paths="ACEF/ABCDEF:1", spare="ABCDEF:1", failures=NODES
    ),
    "no backup for a bridge": design("dedicated", on=BOWTIE, paths="EF/:2", spare=""),
    "no one path avoids both groups": design(
        "shared", paths="BE/:1", spare="", failures=groups("BE AB", "BE BC")
    ),
    "no one stretch avoids both groups": design(
        "fipp", paths="BE/:1", failures=groups("BE AB", "BE BC")
    ),
    "no cycle through a cut node": design("fipp", on=BOWTIE, paths="ACD/:1"),
    "no cycle over a bridge": design("fipp", on=BOWTIE, paths="CEF/:1"),
    "stretches meet, but no cut hits both": design(
        "fipp", cycle("AFEB", 1, "AB BE"), paths="AB/AFEB:1 BE/BAFE:1"
    ),
    "one cut hits both, but the stretches are apart": design(
        "fipp", cycle("AFEDCB", 1, "BE EB"), paths="BE/BAFE:1 EB/EDCB:1"
    ),
    "one backup on two cycles": design(
        "fipp", cycle("AFEB", 2, "BE"), cycle("AFEDCB", 1, "BE"), paths="BE/BAFE:3"
    ),
}

WRONG = {
    "cutting A–B restores 0 of 1 units A→B": design("ring", cycle("ABEF"), working="AB:1"),
    "cutting B–E restores 0 of 1 units B→E": design("ring", cycle("AFEDCB"), working="BE:1"),
    "cutting A–C restores 0 of 1": design("ring", cycle("ABCD"), on=WHEEL + " AC", working="AC:1"),
    "A→B could have a backup": design("fipp", on=TRIANGLE, paths="AB/:1"),
    "B→A has 0 spare units, but its cycles hold 1": design(
        "ring", cycle("AFEB"), working="AB:1", spare="AFEB:1"
    ),
    "C→D has 1 spare units, but its cycles hold 0": design(
        "fipp", cycle("AFEB", 1, "AB"), paths="AB/AFEB:1", spare="AFEBA:1 CD:1"
    ),
    "restores 1 of 2 units A→B": design("span", working="AB:2", paths="AFEB:1", spare="AFEB:2"),
    "restores 0 of 1 units B→A": design("span", working="BA:1", paths="AFEB:1", spare="AFEB:1"),
    "the detour A→B uses the span": design("span", working="AB:1", paths="AB:1", spare="AB:1"),
    "C→D has 1 spare units, but needs 2 when the span A–B fails": design(
        "span",
        on="AB AC AD BC BD CD",
        working="AB:1 BA:1",
        paths="ACDB:1 BCDA:1",
        spare="ACDB:1 BC:1 DA:1",
    ),
    "A→F has 1 spare units, but needs 2 with every backup lit": design(
        "dedicated", paths="AB/AFEB:1 BE/BAFE:1", spare="BAFEB:1"
    ),
    "A→F has 1 spare units, but needs 2 when the span A–B fails": design(
        "shared", paths="AB/AFEB:1 ABC/AFEDC:1", spare="AFEB:1 EDC:1"
    ),
    "needs 2 when the node B fails": design(
        "shared", on=WHEEL, paths="ABC/ADC:1 EBF/EADCF:1", spare="EADCF:1", failures=NODES
    ),
    "needs 2 when the group duct fails": design(
        "shared",
        on=WHEEL,
        paths="AB/ADCB:1 EF/EADCF:1",
        spare="EADCF:1 CB:1",
        failures=groups("AB EF"),
    ),
    "when the span A–B fails, A→B and A→B→C both need A→F": design(
        "fipp", cycle("AFEDCB", 1, "AB ABC"), paths="AB/AFEDCB:1 ABC/AFEDC:1"
    ),
    "A→B and A→B both need": design("fipp", cycle("AFEB", 1, "AB AB"), paths="AB/AFEB:2"),
    "when the node B fails, A→B→C and E→B→F both need": design(
        "fipp",
        cycle("EADCF", 1, "ABC EBF"),
        on=WHEEL,
        paths="ABC/ADC:1 EBF/EADCF:1",
        failures=NODES,
    ),
    "give 1 of 2 lightpaths A→B": design("fipp", cycle("AFEB", 1, "AB"), paths="AB/AFEB:2"),
    "give 1 of 2 lightpaths B→E": design(
        "fipp", cycle("AFEB", 1, "BE"), paths="BE/BAFE:1 BE/BAFE:1"
    ),
    "give 0 of 1 lightpaths A→B the backup A→F→E→B": design(
        "fipp", cycle("AFEDCB", 1, "AB"), paths="AB/AFEB:1"
    ),
    "give 0 of 1 lightpaths B→E": design("fipp", cycle("AFEB"), paths="BE/BAFE:1"),
    "misses an end of A→B→C": design("fipp", cycle("AFEB", 1, "ABC"), working=""),
    "misses an end of C→B": design("fipp", cycle("AFEB", 1, "CB"), working=""),
    "A→B has 2 working units, but 1 routed": design(
        "shared", working="AB:2", paths="AB/AFEB:1", spare="AFEB:2"
    ),
    "A→B has 0 working units, but 1 routed": design(
        "dedicated", working="", paths="AB/AFEB:1", spare="AFEB:1"
    ),
    "B→C has 1 working units, but 0 routed": design("fipp", working="BC:1"),
    "the backup A→F→E does not join the ends": design("shared", paths="AB/AFE:1", spare="AFE:1"),
    "the backup F→E→B does not join the ends": design("shared", paths="AB/FEB:1", spare="FEB:1"),
    "the backup A→E→B uses A–E, which is no span": design("shared", paths="AB/AEB:1", spare=""),
    "the route A→B→A is not a simple path": design("shared", paths="ABA/:1", spare=""),
    "the route A is not a simple path": design("shared", paths="A/:1", spare=""),
    "the protected route A→E uses A–E": design("fipp", cycle("AFEB", 1, "AE")),
    "the detour A→F→E→B has -1 units": design("span", paths="AFEB:-1", spare=""),
    "A→C has spare units but is no span": design("span", spare="AC:1"),
    "A→B has -1 spare units": design("span", spare="AB:-1"),
    "the group duct holds A–C": design("shared", spare="", failures=groups("AB AC")),
    "span protects against span cuts only": design("span", spare="", failures=NODES),
    "ring protects against span cuts only": design("ring", failures=groups("AB BC")),
    "has no known length": design(
        "span", on=TRIANGLE, paths="ACB:1", spare="ACB:1", limits=Limits(max_length_km=9)
    ),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_design_passes_and_no_failure_leaves_it_short(name):
    checked = verify(RIGHT[name])
    assert checked.faults == ()
    assert not any(checked.play(failure).short for failure in checked.failures)


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_design_passes_the_outside_checker_too(name, outside_check):
    assert outside_check(RIGHT[name]) == []


@pytest.mark.parametrize("fault", WRONG)
def test_each_kind_of_fault_is_named(fault):
    assert fault in fault_of(WRONG[fault])


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
def test_a_backup_must_avoid_the_span_the_node_and_the_group_that_fail(scheme):
    over_the_span = one_lightpath(scheme, "FEB", "FEDCBA")
    assert "the span E–F takes down both F→E→B and its backup" in fault_of(over_the_span)

    through_the_node = one_lightpath(scheme, "ABC", "AEBFCD", on=WHEEL)
    assert verify(through_the_node).ok
    assert "the node B takes down both" in fault_of(replace(through_the_node, failures=NODES))

    in_the_duct = one_lightpath(scheme, "BE", "BAFE")
    assert verify(replace(in_the_duct, failures=groups("BE CD"))).ok
    assert "the group duct takes down" in fault_of(replace(in_the_duct, failures=groups("BE AF")))


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
@pytest.mark.parametrize("route", ["AB", "ABC", "ABEDC"])
def test_a_lightpath_may_not_be_called_unprotected_for_nothing(scheme, route):
    faults = verify(design(scheme, paths=f"{route}/:1", spare="")).faults
    # The last route is a trap. Only fipp's verifier can tell that another would have a backup.
    assert bool(faults) == (route != "ABEDC" or scheme == "fipp")
    assert all("could have a backup, but has none" in fault for fault in faults)


@pytest.mark.parametrize("scheme", ["dedicated", "shared"])
def test_a_bridge_on_its_route_does_not_excuse_a_lightpath(scheme):
    assert "could have a backup" in fault_of(design(scheme, on=BOWTIE, paths="CEF/:1", spare=""))


@pytest.mark.parametrize(
    ("right", "hops", "km"),
    [
        (design("ring", cycle("AFEB"), working="AB:1"), 4, 19),
        (design("span", working="AB:1", paths="AFEB:1", spare="AFEB:1"), 3, 18),
        (one_lightpath("dedicated", "AB", "AFEB"), 3, 18),
        (one_lightpath("shared", "BCDE", "BEFA"), 1, 7),  # The working route has no limit.
        (one_lightpath("fipp", "AB", "AFEB"), 4, 19),
    ],
    ids=lambda value: getattr(value, "scheme", None),
)
def test_limits_are_inclusive(right, hops, km):
    def under(**limits):
        return replace(right, limits=Limits(**limits))

    assert verify(under(max_hops=hops, max_length_km=km, arc_capacity=1)).ok
    assert f"more than {hops - 1} hops" in fault_of(under(max_hops=hops - 1))
    assert "is longer than" in fault_of(under(max_length_km=km - 0.001))


@pytest.mark.parametrize("scheme", ["ring", "span", *PATH_SCHEMES])
@pytest.mark.parametrize("network", [LADDER, BOWTIE])
def test_an_optimal_design_fails_with_any_one_unit_less(scheme, network):
    demands = units("AC:2 DF:1 BE:2 EA:1 CB:3")
    failures = "nodes" if scheme in PATH_SCHEMES else "spans"
    whole = solve(graph(network), demands, "colgen", scheme=scheme, failures=failures).design
    spare, lesser = whole.spare_by_arc(), []
    for arc in spare:
        left = spare - Counter([arc])
        lesser.append(replace(whole, spare=tuple(Spare(*a, n) for a, n in left.items())))
    for index, copy in enumerate(whole.cycles):
        fewer = [replace(copy, copies=copy.copies - 1)] * (copy.copies > 1)
        cycles = (*whole.cycles[:index], *fewer, *whole.cycles[index + 1 :])
        lesser.append(replace(whole, cycles=cycles))
    assert lesser and not any(verify(each).ok for each in lesser)


def test_a_failure_that_was_not_planned_for_leaves_units_short():
    shared = design(
        "shared", on=WHEEL, paths="ABC/ADC:2 EBF/EADCF:2 AB/AEB:1", spare="EADCF:3 AEB:1"
    )
    aftermath = verify(shared).play(Failure.of_node(shared.network, "B"))
    assert aftermath.broken == {tuple("ABC"): 2, tuple("EBF"): 2, tuple("AB"): 1}
    assert aftermath.excused == {tuple("AB"): 1}
    assert [step.units for step in aftermath.restorations] == [2, 1]
    assert aftermath.short == {tuple("EBF"): 1}


def test_a_cycle_lends_no_units_to_the_stretches_of_another():
    one, other = cycle("EADCF", 1, "ABC EBF"), cycle("ADCB", 5)
    fipp = design("fipp", one, other, on=WHEEL, paths="ABC/ADC:1 EBF/EADCF:1")
    aftermath = verify(fipp).play(Failure.of_node(fipp.network, "B"))
    assert aftermath.short == {tuple("EBF"): 1}
    assert [(step.arc, step.units) for step in aftermath.restorations] == [(("A", "C"), 1)]


def test_a_lightpath_without_a_backup_is_excused_and_not_short():
    fipp = design("fipp", on=BOWTIE, paths="ACD/:2")
    aftermath = verify(fipp).play(Failure.of_span("C", "A"))
    assert (aftermath.excused, aftermath.short) == ({tuple("ACD"): 2}, {})


def test_units_take_the_detour_of_fewest_hops_and_then_the_shortest():
    pool = "BAFE:2 BCDE:2 BGE:1"
    span = design("span", on=f"{LADDER} BG:50 EG:50", working="BE:4", paths=pool, spare=pool)
    taken = [("".join(s.path), s.units, s.length_km) for s in verify(span).restorations]
    assert taken == [("BGE", 1, 100), ("BCDE", 2, 9), ("BAFE", 1, 12)]


@pytest.mark.parametrize(
    "roomy",
    [
        design("ring", cycle("BAFE", 2), cycle("BCDE", 2), cycle("BAFE", 2), working="BE:3"),
        design("fipp", cycle("BCDE", 2, "BE"), cycle("BCDEFA", 2, "BE"), paths="BE/BCDE:3"),
    ],
    ids=["ring", "fipp"],
)
def test_no_unit_is_restored_twice_where_cycles_have_room_to_spare(roomy):
    steps = verify(roomy).restorations
    assert [step.units for step in steps] == [2, 1] and steps[0].length_km == 9


def test_without_conversion_each_wavelength_has_its_own_capacity():
    def with_fibres(fibres):
        ring = design(
            "ring", PCycle(tuple("AFEB"), 2, 5), limits=Limits(wavelength_capacity=fibres)
        )
        return replace(ring, working=(Working("A", "B", 2, 5),))

    assert verify(with_fibres(2)).ok
    assert "A→B holds 2 units on wavelength 5, but 1 fit" in fault_of(with_fibres(1))
