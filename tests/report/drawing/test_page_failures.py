"""Who is hurt in a failure, and why. The page plays failures itself, so it is held to Python."""

import json
from collections import Counter
from dataclasses import replace
from itertools import pairwise, permutations

import pytest

import pcycle_lab
from pcycle_lab.metrics.availability.plain import PlainCuts
from pcycle_lab.model.design import Lightpath
from pcycle_lab.model.network import Network, Span
from pcycle_lab.model.parts.schemes import SCHEMES
from tests.report.drawing.examples import DESIGNS, LENGTHS, PLACES, cycle, design, spare

Keys = pytest.importorskip("selenium.webdriver").Keys

BC, BE = 2, 3  # Their places among the ladder's spans.

# The ladder with three more spans, so that many pairs of cuts compete for spare units.
MESH = Network.build(
    [Span(*ends, km) for ends, km in (LENGTHS | {"AE": 140, "CE": 150, "CF": 230}).items()],
    positions=PLACES,
)
MODES = ("unidirectional", "bidirectional")
VARIANTS = [
    *((scheme, mode, "full", "spans") for scheme in SCHEMES for mode in MODES),
    *(("pcycle", mode, "none", "spans") for mode in MODES),
    ("ring", "unidirectional", "none", "spans"),
    ("shared", "unidirectional", "full", "nodes"),
]

PLAY = """
    return JSON.stringify(arguments[0].map(outcomeOf).map(({ aftermath, losses, restorations }) => [
        losses.map(({ route, units }) => [route.arcs, units]),
        aftermath.hasTwoCuts ? [] : restorations.map((one) => [one.route, one.path, one.units]),
    ]));
"""


def lightpath(route, backup, units=1):
    return Lightpath(tuple(route), backup and tuple(backup), units)


def played(page, network, subjects):
    """For each subject, the lightpaths lost on each route, and what one failure restores."""

    def nodes(arcs):
        return (network.arcs[arcs[0]][0], *(network.arcs[arc][1] for arc in arcs))

    for lost, restored in json.loads(page.run(PLAY, subjects)):
        yield (
            added_up((nodes(route), units) for route, units in lost),
            added_up(((nodes(route), nodes(path)), units) for route, path, units in restored),
        )


def added_up(pairs):
    totals = Counter()
    for key, units in pairs:
        totals[key] += units
    return dict(totals)


def assert_plays_as_python_does(page, design):
    page.open(design)
    verification, network, spans = pcycle_lab.verify(design), design.network, design.network.spans
    failures = replace(design.failures, nodes=True).on(design.network)
    kinds = Counter(failure.kind for failure in failures)
    subjects = [{"kind": kind, "index": index} for kind in kinds for index in range(kinds[kind])]
    for failure, (lost, restored) in zip(failures, played(page, network, subjects), strict=True):
        found = verification.play(failure)
        assert restored == added_up(((s.route, s.path), s.units) for s in found.restorations), (
            failure
        )
        down = found.excused + found.short
        if not design.anatomy.end_to_end:  # An arc is restored either wholly or not at all.
            hurt = (p for p in design.lightpaths if down.keys() & pairwise(p.route))
            down = added_up((p.route, p.units) for p in hurt)
        assert lost == pytest.approx(dict(down)), failure

    plain, on_route = (
        PlainCuts(verification),
        added_up((p.route, p.units) for p in design.lightpaths),
    )
    pairs = list(permutations(range(len(spans)), 2))
    subjects = [{"kind": "span", "index": first, "second": second} for first, second in pairs]
    for (first, second), (lost, _) in zip(pairs, played(page, network, subjects), strict=True):
        shares = plain.losses(spans[first].ends, spans[second].ends)
        units = {route: share * on_route[route] for route, share in shares.items() if share > 1e-9}
        assert lost == pytest.approx(units, abs=1e-9), (spans[first], spans[second])


@pytest.mark.long
@pytest.mark.parametrize(("scheme", "mode", "conversion", "failures"), VARIANTS)
def test_each_failure_and_pair_of_cuts_is_played_as_in_python(
    page, scheme, mode, conversion, failures
):
    traffic = {ends: 1 + sum(map(ord, ends)) % 3 for ends in permutations("ABCDFG", 2)}
    model = pcycle_lab.Model(mode=mode, conversion=conversion)
    result = pcycle_lab.solve(MESH, traffic, scheme=scheme, failures=failures, model=model)
    assert_plays_as_python_does(page, result.design)


def test_so_are_a_group_and_fipp_cycles_that_offer_shorter_backups_than_those_listed(page):
    assert_plays_as_python_does(page, DESIGNS["shared"])
    cycles = (cycle("BAFEDC", 1, "AB"), cycle("AFEB", 1, "AB"))
    assert_plays_as_python_does(
        page, design("fipp", cycles, lightpaths=[lightpath("AB", "AFEDCB")])
    )
    page.run("location.hash = '#span-1-then-3'")
    page.wait_until(lambda: page.heading == "Cut of A–B, then B–C")
    assert page.texts(".verdict") == ["1 of 1 lightpath restored."]
    assert "shortest backups" in page.texts(".remark")[1]


def losses(page):
    """Each line of the list of losses, as its ends, its count and its reason."""
    parts = (".summary > :first-child", ".summary > :last-child", ".reason")
    return list(zip(*(page.texts(f"#losses {part}") for part in parts), strict=True))


def test_a_node_failure_names_the_lightpaths_that_cycles_cannot_save(page):
    page.open(DESIGNS["pcycle"], node="B")
    assert page.texts(".verdict") == ["0 of 5 units restored. Of 3 lightpaths hit, 3 are lost."]
    assert losses(page) == [
        ("A → C", "2 lightpaths", "It passes through B, and this scheme restores only spans."),
        ("B → E", "1 lightpath", "It starts at B."),
    ]
    assert page.texts("#node-table tbody tr")[1] == "B303"  # Spans, restored and lost.
    page.find("#losses .choice").click()
    assert page.texts("#nodes .end") == ["", ""] and "working route" in page.texts("#legend li")


def test_each_lightpath_that_a_backup_does_not_save_has_its_own_reason(page):
    backups = {"FEA": "FCBA", "CEB": "CB", "BE": "BAE", "DEF": "DCEAF", "CDG": "CEDG"}
    lightpaths = [lightpath(*paths) for paths in backups.items()]
    held = spare(**{a + b: 1 for backup in backups.values() for a, b in pairwise(backup)})
    assert_plays_as_python_does(page, design("shared", (), MESH, lightpaths, spare=held))
    page.click_map("node", 4)
    assert page.texts(".verdict") == ["1 of 4 lightpaths restored. 3 are lost."]
    assert page.texts(".remark") == ["The design was not made for node failures."]
    assert [(ends, reason) for ends, _, reason in losses(page)] == [
        ("F → A", "Its backup lacks spare units on C → B. Other backups have taken them."),
        ("D → F", "Its backup passes through E too."),
        ("B → E", "It ends at E."),
    ]
    page.find("#losses .choice").click()
    assert (page.arcs("path"), page.arcs("full")) == ("FC CB BA", "CB")
    page.click_map("node", 3)
    assert losses(page)[0] == (
        "C → G",
        "1 lightpath",
        "Every way between its ends passes through D.",
    )


@pytest.mark.parametrize(
    ("scheme", "meaning"),
    [
        ("pcycle", "Nothing can go round it"),
        ("dedicated", "A backup has to cross it too"),
        ("fipp", "No cycle passes it"),
    ],
)
def test_each_kind_of_scheme_says_what_a_bridge_means(page, scheme, meaning):
    page.open(DESIGNS[scheme], cut=("D", "G"))
    (remark,) = page.texts(".remark")
    assert remark.startswith(f"D–G is a bridge: no other way joins its ends. {meaning}")
    reason = "Every way between its ends crosses the bridge D–G."
    assert losses(page) == [("D → G", "4 lightpaths", reason)]


def test_a_fipp_route_over_a_bridge_is_lost_wherever_it_is_cut(page):
    page.open(design("fipp", lightpaths=[lightpath("CDG", None)]), cut=("C", "D"))
    assert losses(page)[0][2] == "It has no backup, since no cycle passes the bridge D–G."


def test_a_second_span_is_cut_swapped_and_repaired(page):
    page.open(DESIGNS["pcycle"], cut=("B", "E"))
    page.find("#second-cut").click()
    assert not page.sees(".node")  # Only spans take a click now.
    page.click_map("span", BE)  # The first cut cannot be the second too.
    page.click_map("span", BC)
    assert page.heading == "Cut of B–E, then B–C" and page.texts("#marks text") == ["1", "2"]
    assert page.texts(".verdict") == ["2 of 3 units restored. Of 3 lightpaths hit, 1 is lost."]
    reason = "The way round B → C lacks spare units on B → A. The first cut has taken them."
    assert losses(page) == [("A → C", "1 of 2 lightpaths", reason)]

    page.click_text("#details button", "Swap the order")
    page.browser.refresh()
    assert page.heading == "Cut of B–C, then B–E" and losses(page)[0][:2] == (
        "B → E",
        "1 lightpath",
    )
    page.press("p")  # It passes over the first cut.
    assert page.heading == "Cut of B–C, then A–F"
    assert losses(page) == [("A → C", "2 lightpaths", "The way round B → C is cut too, at A–F.")]
    page.click_text("#details button", "Repair the second")
    assert page.heading == "Cut of B–C" and losses(page) == []

    shifted = page.actions().key_down(Keys.SHIFT).click(page.find("#span-table tbody tr"))
    shifted.key_up(Keys.SHIFT).perform()
    assert page.browser.current_url.endswith("#span-3-then-1")


def test_a_design_without_routes_says_what_needs_them(page):
    page.open(replace(DESIGNS["pcycle"], lightpaths=()), node="B")
    assert page.texts(".verdict") == ["0 of 5 units restored. 5 are lost."] and losses(page) == []
    page.run("location.hash = '#span-4-then-3'")
    page.wait_until(lambda: page.heading == "Cut of B–E")
    assert page.texts("#second-cut") == [] and "both need routes" in page.texts(".remark")[0]


@pytest.mark.long
def test_long_lists_come_a_page_at_a_time_and_the_losses_can_be_searched(page):
    names = [f"N{number:03}" for number in range(120)]
    places = {name: divmod(number, 11) for number, name in enumerate(names)}
    star = Network.build([Span(names[0], leaf) for leaf in names[1:]], positions=places)
    lightpaths = [lightpath((leaf, names[0]), None) for leaf in names[1:]]
    page.open(design("pcycle", (), star, lightpaths), node="N000")
    assert len(losses(page)) == 5 and len(page.texts("#node-table tbody tr")) == 100
    page.click_text("#losses button", "Show 100 more of 114")
    page.click_text("#losses button", "Show the other 14")
    assert len(set(losses(page))) == 119
    page.find("#losses input").send_keys("n077")
    assert losses(page) == [("N077 → N000", "1 lightpath", "It ends at N000.")]
    page.find("#map").send_keys("p")
    page.wait_until(lambda: page.texts("#node-table [aria-current=true] > *")[1:] == list("101"))
    assert page.heading == "Failure of N119"
