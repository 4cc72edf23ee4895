"""Finding one's way on the page: on a phone, by name, by zooming, by Tab and by Back."""

from itertools import pairwise
from math import cos, sin, tau

import pytest

from pcycle_lab.model.network import Network, Span
from tests.report.drawing.examples import DESIGNS, design, ring_of

Keys = pytest.importorskip("selenium.webdriver").Keys

FORTY_NODES = ring_of([f"N{number}" for number in range(40)])


@pytest.mark.long
@pytest.mark.parametrize(("width", "height"), [(360, 640), (844, 390)])
def test_on_a_phone_the_details_of_a_choice_are_in_sight(page, width, height):
    page.open(FORTY_NODES, width, height)
    page.find("#show-lists").click()
    page.find("#span-table tbody tr:last-child th").click()
    assert page.sees("#details h2") and page.sees(".verdict") and page.sees("#fit")

    page.find("#show-lists").click()
    assert page.sees("#span-table tbody tr:last-child")  # The table has kept its place.
    page.click_map("node", 0)
    assert page.heading == "Failure of N0" and page.sees("#details h2") and page.sees(".verdict")


def test_a_node_is_found_however_it_is_spelt(page):
    page.open(ring_of(["Köln", "Łódź", "Muenchen", "Gießen", "Ulm", "Neu-Ulm"]))
    page.find("#node-tab").click()
    typed = {"Koln": "Köln", "KOELN": "Köln", "lodz": "Łódź", "Münch": "Muenchen", "ss": "Gießen"}
    for text, name in typed.items():
        page.find("#filter").send_keys(Keys.ESCAPE, text)
        assert page.texts("#node-table tbody th") == [name] == page.texts("#names .found")
    page.find("#filter").send_keys(Keys.ESCAPE, "ulm", Keys.ENTER)
    assert page.heading == "Failure of Ulm"  # The whole name wins over a part of another.


def test_the_nodes_that_are_found_come_into_view(page):
    page.open(FORTY_NODES)
    node = FORTY_NODES.network.node_index
    page.find("#map").send_keys("+" * 5)
    assert not page.sees(f'.node[data-index="{node["N27"]}"]')
    page.find("#filter").send_keys("7")  # They lie all round the ring.
    assert all(page.sees(f'.node[data-index="{node[f"N{n}"]}"]') for n in (7, 17, 27, 37))
    page.find("#map").send_keys("+" * 5)
    page.find("#filter").send_keys(Keys.HOME, "2")
    assert page.sees(f'.node[data-index="{node["N27"]}"]')
    assert page.find("#names .found").is_displayed()


def test_zooming_keeps_the_choice_where_it_is(page):
    page.open(DESIGNS["pcycle"], node="G")
    before = page.centre(6)
    page.find("#zoom-in").click()
    assert page.centre(6) == pytest.approx(before, abs=1)

    page.find("#map").send_keys("0")
    page.click_map("span", 1)
    a, f = page.centre(0), page.centre(5)
    page.find("#map").send_keys("++-")
    assert page.centre(0) + page.centre(5) == pytest.approx(a + f, abs=2)
    assert page.centre(0) - page.centre(5) == pytest.approx(1.4 * (a - f), abs=1)


def test_a_name_leaves_the_click_to_a_span_under_it(page):
    hub, rim = "The hub of twelve spokes", [f"Site number {n}" for n in range(12)]
    places = {site: (cos(n * tau / 12), sin(n * tau / 12)) for n, site in enumerate(rim)}
    star = Network.build([Span(hub, site) for site in rim], positions=places | {hub: (0, 0)})
    page.open(design("pcycle", network=star, lightpaths=()))
    # A point of some name that lies on a span, and one that is far from every span.
    on_span, clear = page.run(
        """const lines = [...document.querySelectorAll(".span .line")].flatMap((line) =>
            [...Array(37).keys()].map((step) => line
                .getPointAtLength((0.05 + step / 40) * line.getTotalLength())
                .matrixTransform(line.getScreenCTM())));
        const names = [...document.querySelectorAll("#names text:not([hidden])")];
        const boxes = names.map((name) => name.getBoundingClientRect());
        const covered = ({ x, y }) =>
            boxes.some((b) => x > b.left && x < b.right && y > b.top + 2 && y < b.bottom - 2);
        const middles = boxes.map((b) => ({ x: b.x + b.width / 2, y: b.y + b.height / 2 }));
        const far = (one) => lines.every(({ x, y }) => Math.hypot(x - one.x, y - one.y) > 20);
        return [lines.find(covered), middles.find(far)].map(({ x, y }) => [x, y]);"""
    )
    page.click_at(complex(*on_span))
    assert page.heading.startswith("Cut of")
    page.press(Keys.ESCAPE)
    page.click_at(complex(*clear))
    assert page.heading.startswith("Failure of")


def test_long_names_are_shortened_so_that_they_still_differ(page):
    site = "Frankfurt am Main data centre"
    names = [f"{site} {part}" for part in ("North", "South", "North annex", "hall 1 on the river")]
    names += [f"{site} hall 2 on the river", "Llanfairpwllgwyngyllgogerychwyrndrobwll"]
    names += [f"Equinix Campus {town} exchange building {n}" for town in "AB" for n in (1, 2)]
    page.open(ring_of(names))
    shown = page.texts("#names text")
    assert len(set(shown)) == len(names)
    assert {"Frankfurt…South", "Llanfairpwllgwyngyllgog…"} < set(shown)


def test_a_sorted_or_filtered_table_starts_at_its_top(page):
    page.open(FORTY_NODES, height=600)
    for change in (
        lambda: page.click_text("#span-table thead button", "Working"),
        lambda: page.find("#filter").send_keys("n"),
    ):
        page.run("arguments[0].scrollIntoView()", page.find("#span-table tbody tr:last-child"))
        assert not page.sees("#span-table tbody tr")
        change()
        assert page.sees("#span-table tbody tr")


@pytest.mark.parametrize("width", [1400, 900, 360])
def test_tab_goes_down_each_part_and_then_to_the_right(page, width):
    page.open(DESIGNS["pcycle"], width, cut=("A", "B"))
    page.run(
        """window.stops = [];
        addEventListener("focusin", ({ target }) => stops.push(
            [target.closest("section, nav"), target].map((one) => one.getBoundingClientRect())));"""
    )
    page.press(*[Keys.TAB] * (8 if width == 360 else 13))
    stops = page.run("return stops")
    assert len(stops) >= 8 and len({(part["x"], part["y"]) for part, _ in stops}) == 3
    for (part, one), (next_part, other) in pairwise(stops):
        if part != next_part:
            assert next_part["left"] >= part["right"] - 1 or next_part["top"] >= part["bottom"] - 1
        else:
            assert other["left"] > one["left"] or other["top"] > one["top"]


def test_back_and_forward_walk_through_the_choices(page):
    def go(step, heading):
        page.run("history.go(arguments[0])", step)
        page.wait_until(lambda: page.heading == heading)

    page.open(DESIGNS["pcycle"], cut=("B", "E"))
    page.click_map("node", 0)
    page.click_map("node", 0)  # The same choice again is no new step,
    page.press(Keys.ESCAPE, "n", "n", "n")  # and a run of N or P is only one.
    assert page.heading == "Failure of C" and page.browser.current_url.endswith("#node-3")
    go(-1, "Explore this design")
    page.browser.refresh()
    assert page.heading == "Explore this design"
    go(-1, "Failure of A")
    go(-1, "Cut of B–E")
    go(3, "Failure of C")
    page.run("location.hash = '#span-3'")
    page.wait_until(lambda: page.heading == "Cut of B–C")
