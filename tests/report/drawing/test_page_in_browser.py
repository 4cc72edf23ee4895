"""The explorer as a user meets it, in headless Chromium."""

import pytest

from tests.report.drawing.examples import AWKWARD_NAMES, DESIGNS, on_wavelengths, with_awkward_names

Keys = pytest.importorskip("selenium.webdriver").Keys
wheel = pytest.importorskip("selenium.webdriver.common.actions.wheel_input")


def test_clicking_a_span_cuts_it_and_shows_cycle_and_path(page):
    page.open(DESIGNS["pcycle"])
    assert page.texts("#totals dd") == ["9", "4", "12", "240.0%"]
    page.click_map("span", 3)
    assert page.heading == "Cut of B–E" and page.texts(".verdict") == ["1 of 1 unit restored."]
    assert page.texts(".choice") == ["1 unit on cycle 13 hops, 280 kmB → A → F → E"]
    assert page.arcs("path") == "BA AF FE" and page.arcs("band") == ""
    page.find(".choice").click()
    assert page.arcs("band") == "AF FE ED DC CB BA"
    page.click_text("#details button", "Open cycle 1")
    assert page.heading == "Cycle 1"


def test_a_cycle_shows_its_direction_copies_and_straddling_spans(page):
    page.open(DESIGNS["pcycle"])
    page.find("#cycle-tab").click()
    page.find("#cycle-table tbody th").click()
    assert page.texts(".facts dd") == ["2", "6", "12", "600 km"]
    assert page.arcs("working") == "BE" and page.texts(".choice") == ["B–E"]
    # The first arc, from A down to F, has its arrow turned a quarter clockwise.
    assert page.find("#overlay .head").get_attribute("transform").endswith("rotate(90)")


def test_a_bidirectional_cycle_on_several_wavelengths(page):
    page.open(on_wavelengths(), cut=("A", "B"))
    assert "on wavelengths 0, 1, 5" in page.texts(".choice")[0]
    page.find("#cycle-tab").click()
    page.find("#cycle-table tbody th").click()
    assert page.texts("#overlay .head") == [] and "A ↔ B ↔ E" in page.texts("#details")[0]


def test_a_node_and_a_group_can_fail(page):
    page.open(DESIGNS["shared"])
    page.click_map("node", 1)
    assert page.heading == "Failure of B" and len(page.texts("#overlay .failed")) == 3
    assert page.texts(".verdict")[0].startswith("2 of 3 lightpaths restored.")
    assert "A → F → E → D → Cinstead of A → B → C" in page.texts("#restorations .choice")[0]
    page.find("#group-tab").click()
    page.find("#group-table tbody th").click()
    assert page.texts("#announcement") == ["Cut of group duct. 3 of 3 lightpaths restored."]
    page.browser.refresh()
    assert page.heading == "Cut of group duct"


@pytest.mark.long
@pytest.mark.parametrize("scheme", ["ring", "span", "dedicated", "fipp"])
def test_every_row_and_path_of_the_other_schemes_can_be_shown(page, scheme):
    page.open(DESIGNS[scheme])
    headings = page.run(
        """const all = (selector) => [...document.querySelectorAll(selector)];
        all("#tabs button").forEach((tab) => tab.click());
        return all("tbody tr").map((row) => {
            row.click();
            all(".choice[aria-pressed]").forEach((entry) => entry.click());
            return document.querySelector("#details h2").textContent;
        })"""
    )
    cycles = {"ring": 2, "fipp": 1}.get(scheme, 0)
    assert len(set(headings)) == 8 + 7 + cycles


def test_the_table_sorts_by_number_and_filters_by_node(page):
    page.open(DESIGNS["pcycle"])
    lengths = "#span-table tbody td:nth-child(2)"
    page.click_text("#span-table thead button", "km")
    assert page.texts(lengths) == ["130", "120", "110", "100", "100", "90", "80", "60"]
    page.click_text("#span-table thead button", "km")
    assert page.texts(lengths)[:3] == ["60", "80", "90"]
    page.find("#filter").send_keys("e")
    assert page.texts("#span-table tbody th") == ["E–F", "D–E", "B–E"]


def test_the_map_pans_and_zooms_and_a_drag_is_no_click(page):
    page.open(DESIGNS["pcycle"])
    a, b = page.centre(0), page.centre(1)
    page.actions().drag_and_drop_by_offset(page.on_map("node", 1), 40, 30).perform()
    assert page.centre(0) == pytest.approx(a + 40 + 30j, abs=1)
    assert page.heading == "Explore this design"

    origin = wheel.ScrollOrigin.from_element(page.on_map("node", 1))
    page.actions().scroll_from_origin(origin, 0, -200).perform()
    page.wait_until(lambda: abs(page.centre(1) - page.centre(0)) > 1.5 * abs(b - a))
    assert page.centre(1) == pytest.approx(b + 40 + 30j, abs=2)  # It stays under the mouse.
    page.find("#fit").click()
    assert page.centre(0) == pytest.approx(a, abs=1)


def test_the_keyboard_alone_does_it_all(page):
    page.open(DESIGNS["pcycle"])
    a, b = page.centre(0), page.centre(1)
    page.press(Keys.TAB, Keys.ARROW_LEFT)
    assert page.centre(0) == pytest.approx(a + 50, abs=1)
    page.press("+")
    assert page.centre(1) - page.centre(0) == pytest.approx(1.4 * (b - a), abs=1)
    page.press("0", "p")
    assert page.heading == "Cut of E–F"
    page.press("n")
    assert page.heading == "Cut of A–B"
    page.press(*[Keys.TAB] * 6)  # past the three buttons of the map, and two of the details
    assert page.arcs("band") == "AF FE ED DC CB"  # The focus alone shows a path's cycle.

    page.press(Keys.ESCAPE)
    assert page.heading == "Explore this design"
    page.press(*[Keys.TAB] * 9, Keys.ARROW_DOWN, Keys.ARROW_DOWN, Keys.ENTER)
    assert page.heading == "Cut of B–C"


def test_names_stay_text_and_fit_a_phone(page):
    design = with_awkward_names()
    page.open(design, width=360, cut=AWKWARD_NAMES[:2])
    assert page.browser.title == design.network.name == page.texts("h1")[0]
    page.run("arguments[0].click()", page.find("#node-tab"))
    assert sorted(page.texts("#node-table tbody th")) == sorted(AWKWARD_NAMES)
    assert page.texts(".choice bdi") == [*AWKWARD_NAMES[1:], AWKWARD_NAMES[0]]
    assert page.texts("b") == [] and len(page.texts("script")) == 2
    assert "km" not in page.texts("thead button")
    assert page.run("return document.documentElement.scrollWidth") == 360
    assert all(0 < page.centre(node).real < 360 for node in range(7))


def test_two_fingers_pinch_the_map(page):
    page.open(DESIGNS["pcycle"], width=360)
    before = abs(page.centre(1) - page.centre(0))
    for kind, fingers in (("touchStart", (150, 200)), ("touchMove", (150, 250)), ("touchEnd", ())):
        points = [{"x": x, "y": 300, "id": finger} for finger, x in enumerate(fingers)]
        event = {"type": kind, "touchPoints": points}
        page.browser.execute_cdp_cmd("Input.dispatchTouchEvent", event)
    assert abs(page.centre(1) - page.centre(0)) == pytest.approx(2 * before, abs=2)
