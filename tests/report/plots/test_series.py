import pytest

from pcycle_lab.report.plots.arrangement import Arrangement, arrange
from pcycle_lab.report.plots.palette import style_of
from tests.report.made_up import cells, density_rows, fig2_rows, run, scheme_rows
from tests.report.plots.looking import ROWS, line, plotted, points, words

PATHS = ("dedicated", "shared", "fipp")


def look(ax, label):
    found = line(ax, label)
    return found.get_markeredgecolor(), found.get_marker(), found.get_linestyle()


def limits(method, **columns):
    return [run(method, max_hops=hops, **columns) for hops in (4, 6)]


@pytest.mark.parametrize(
    "rows, x, series, panels",
    [
        (fig2_rows(), "max_length_km", ("method", "method.directed"), ("traffic",)),
        (density_rows(), "network.spans", ("method",), ("traffic", "network.nodes")),
        (scheme_rows(), "scheme", (), ()),
        (scheme_rows() + scheme_rows("colgen"), "scheme", ("method",), ()),
        (scheme_rows() + scheme_rows(max_hops=6), "max_hops", ("scheme",), ()),
        (
            scheme_rows() + scheme_rows(network="net2", network_label="Net2"),
            "network",
            ("scheme",),
            (),
        ),
        (scheme_rows() + scheme_rows(schemes=PATHS, failures="nodes"), "failures", ("scheme",), ()),
        (limits("er") + limits("er", routing="km"), "max_hops", ("routing",), ()),
        (limits("er") + limits("er", cycles="grow"), "max_hops", ("cycles",), ()),
    ],
)
def test_the_axes_suit_what_was_swept(rows, x, series, panels):
    assert arrange(cells(rows)) == Arrangement(x, (x,), series, panels)


def test_a_setting_left_off_the_axes_splits_the_series():
    ax = plotted(ROWS, x="max_hops", by="traffic")
    assert points(ax, "distributed traffic, ILP")[:, 1] == pytest.approx([81, 61, 41])


def test_schemes_with_their_own_heuristics_are_one_comparison():
    ax = plotted(scheme_rows(schemes=("pcycle", "ring", "span")), kind="bar")
    assert words(ax.get_xticklabels()) == ["p-Cycles", "Rings", "Span restoration"]
    assert ax.get_ylabel() == "Total units"
    assert words(ax.texts) == ["Methods: ER for p-Cycles and Rings; Greedy for Span restoration."]


@pytest.mark.parametrize("method, label", [("er", "ER"), ("mine", "mine")])
def test_a_method_keeps_its_colour_and_marker_in_any_company(method, label):
    others = limits("ilp") + limits("another") + limits("ts") + limits("ts", method__count=9)
    alone = look(plotted(limits(method), by="method"), label)
    assert look(plotted(others + limits(method)), label) == alone
    assert look(plotted(others + limits(method), kind="profile"), label) == alone
    on_the_axis = plotted([run("ilp"), run(method)], kind="bar").lines[-1]
    assert (on_the_axis.get_markeredgecolor(), on_the_axis.get_marker()) == alone[:2]


def test_ones_own_method_has_the_same_style_in_every_release():
    style = style_of("method", "mine")
    assert (style.colour, style.marker) == ("#67a028", "d")


def test_a_scheme_keeps_its_colour_and_marker_whatever_solved_it():
    by_colgen = plotted(scheme_rows("colgen", PATHS), x="mean_restored_km")
    assert look(by_colgen, "FIPP") == look(plotted(scheme_rows(), x="solve_s"), "FIPP")
    assert len({look(by_colgen, name)[0] for name in words(by_colgen.get_legend().texts)}) == 3


def test_a_second_setting_changes_only_the_line_style():
    rows = limits("er") + limits("er", routing="km") + limits("ilp", routing="km")
    ax = plotted(rows, by="method,routing")
    usual, by_km = look(ax, "ER, routed by free capacity"), look(ax, "ER, routed by km")
    assert usual[:2] == by_km[:2] and (usual[2], by_km[2]) == ("-", "--")
    assert look(ax, "ILP, routed by km")[2] == "--"


def test_a_limit_is_not_said_to_be_on_cycles_where_a_scheme_has_none():
    assert plotted(scheme_rows(max_hops=6)).get_title().endswith("at most 6 hops")
    assert plotted(scheme_rows() + scheme_rows(max_hops=6)).get_xlabel() == "Hop limit"
