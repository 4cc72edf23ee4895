from dataclasses import replace
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from pcycle_lab.errors import InputError
from pcycle_lab.files.design_file import save_design
from pcycle_lab.model.design import Design, PCycle, Working
from pcycle_lab.model.network import Network
from pcycle_lab.networks.bundled import bundled_network, fig1_working
from pcycle_lab.report import draw_cycle, draw_design, draw_network
from pcycle_lab.report.drawing.design_figure import design_figure, usual_width_in
from pcycle_lab.report.drawing.geometry import geometry_of
from pcycle_lab.report.drawing.on_axes import draw_failure
from pcycle_lab.report.drawing.protection import pooled_cycles
from pcycle_lab.report.drawing.worked_example import worked_example
from pcycle_lab.report.plots.style import paper_style
from pcycle_lab.schemes.verification import verify
from tests.report.drawing.examples import DESIGNS, LADDER, with_awkward_names

RING = PCycle(("1", "2", "3", "6", "5", "4"), 2)
WORKING = tuple(Working(*arc, units) for arc, units in fig1_working().items())
DESIGN = Design(bundled_network("fig1"), WORKING, (RING, PCycle(("1", "4", "5", "2"), 1)))


def axes():
    return Figure(figsize=(3.5, 2.5)).subplots()


def layer(ax, name):
    return next((found for found in ax.collections if found.get_gid() == name), None)


def picture(design):
    with paper_style():
        return design_figure(verify(design), usual_width_in(design))


def captions(design):
    return [text.get_text() for text in picture(design).texts]


def spans_in(ax, name):
    """The spans of the ladder that a layer draws, as in "AB BC"."""
    nodes = geometry_of(LADDER).nodes

    def nearest(point):
        return min(nodes, key=lambda node: np.linalg.norm(nodes[node] - point))

    lines = layer(ax, name).get_segments() if layer(ax, name) else []
    return " ".join(sorted("".join(sorted(map(nearest, line[[0, -1]]))) for line in lines))


def test_spans_carry_their_working_and_spare_units():
    ax = axes()
    assert draw_network(DESIGN, ax) is ax
    numbers = sorted(text.get_text() for text in ax.texts if "/" in text.get_text())
    assert numbers == ["1/3", "2/1", "2/2", "2/2", "2/2", "2/3", "2/3"]
    widths = dict(
        zip(map(str, DESIGN.network.spans), layer(ax, "load").get_linewidths(), strict=True)
    )
    assert widths["1–4"] < widths["1–2"] == widths["2–5"]


@pytest.mark.parametrize("index, clockwise", [(0, True), (1, False)])
def test_arrows_point_the_way_of_the_cycle(index, clockwise):
    heads = layer(draw_cycle(DESIGN, index, axes()), "direction").get_paths()
    corners = np.array([head.vertices[:4] for head in heads])
    centres = corners.mean(axis=1)
    (x, y), (dx, dy) = (centres - centres.mean(axis=0)).T, (corners[:, 0] - centres).T
    assert list(x * dy - y * dx < 0) == [clockwise] * len(DESIGN.cycles[index].nodes)


def test_a_cycle_shows_its_copies_and_straddling_spans():
    ax = draw_cycle(DESIGN, RING, axes())
    assert ax.get_title() == "2 copies: 6 spans, 1 straddling"
    (chord,) = layer(ax, "protected").get_segments()
    assert chord[[0, -1]] == pytest.approx(np.array([(0, 0.25), (0, -0.25)]))


def test_a_bidirectional_cycle_has_no_direction():
    ax = draw_cycle(replace(DESIGN, mode="bidirectional"), 0, axes())
    assert layer(ax, "direction") is None
    assert ax.get_title().endswith("both ways")


def test_copies_on_several_wavelengths_are_one_panel():
    turned = RING.nodes[2:] + RING.nodes[:2]
    cycles = (PCycle(RING.nodes, 1, 0), PCycle(turned, 2, 5), PCycle(RING.nodes[::-1], 1, 0))
    merged = pooled_cycles(replace(DESIGN, cycles=cycles))
    assert [(one.cycle.copies, one.wavelengths) for one in merged] == [(3, (0, 5)), (1, (0,))]
    assert "on 2 wavelengths" in captions(replace(DESIGN, cycles=cycles))


def test_the_picture_states_the_totals():
    assert "13 working units, 16 spare, redundancy 123.1%" in captions(DESIGN)
    assert "The design has no p-cycles." in captions(Design(DESIGN.network, (), ()))


def test_a_large_network_gets_a_page_on_which_no_names_collide():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10))
    places = np.random.default_rng(0).random((100, 2))
    nx.set_node_attributes(graph, {n: (n // 10, n % 10) + 1.5 * places[n] for n in graph}, "pos")
    network = Network.from_graph(nx.relabel_nodes(graph, "Longer name {}".format))
    squares = [[10 * n, 10 * n + 10, 10 * n + 11, 10 * n + 1] for n in range(8)]
    cycles = [PCycle(tuple(map("Longer name {}".format, s)), n + 1) for n, s in enumerate(squares)]
    figure = picture(Design(network, (), tuple(cycles)))
    said = " ".join(text.get_text() for text in figure.texts)
    assert "6 of 8 p-cycles, with 91.7% of the spare units" in said
    assert figure.get_figwidth() == 7.16 and figure.get_figheight() < 9.25

    large, *small = figure.axes
    assert len(small) == 6 and not any(ax.texts for ax in small)
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer).padded(-1.5) for text in large.texts]
    assert 50 < len(boxes) < 100 and f"room for {len(boxes)} of the 100 names" in said
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(
    "scheme, panels, caption",
    [
        ("pcycle", 1, "2 copies: 6 spans, 1 straddling"),
        ("ring", 2, "2 copies: 6 spans"),
        ("fipp", 1, "2 copies: 6 spans, 2 routes"),
        ("span", 3, "2 of 2 units restored"),
        ("dedicated", 3, "2 of 2 lightpaths restored"),
        ("shared", 5, "Cut of group duct"),
    ],
)
def test_each_scheme_shows_its_cycles_or_else_its_failures(scheme, panels, caption):
    figure = picture(DESIGNS[scheme])
    assert len(figure.axes) == 1 + panels
    assert caption in [text.get_text() for text in figure.texts]


@pytest.mark.parametrize("scheme, dashed", [("pcycle", "BE"), ("ring", ""), ("fipp", "AB BC BE")])
def test_a_cycle_shows_what_its_scheme_lets_it_protect(scheme, dashed):
    assert spans_in(draw_cycle(DESIGNS[scheme], 0, axes()), "protected") == dashed


@pytest.mark.parametrize(
    "scheme, failure, title, failed, restoration",
    [
        ("pcycle", {"cut": ("E", "B")}, "Cut of B–E: 1 of 1 unit", "BE", "AB AF EF"),
        ("span", {"cut": ("B", "C")}, "Cut of B–C: 2 of 2 units", "BC", "BE CD DE"),
        ("span", {"cut": ("D", "G")}, "Cut of D–G: 0 of 4 units", "DG", ""),
        ("shared", {"node": "B"}, "Failure of B: 2 of 3", "AB BC BE", "AF CD DE EF"),
        ("shared", {"group": "duct"}, "Cut of group duct: 3 of 3", "BC BE", "AB AF CD DE EF"),
    ],
)
def test_a_failure_shows_the_verifiers_paths(scheme, failure, title, failed, restoration):
    ax = draw_failure(DESIGNS[scheme], **failure, ax=axes())
    assert ax.get_title().startswith(title)
    assert (spans_in(ax, "failed"), spans_in(ax, "restoration")) == (failed, restoration)


def test_a_worked_example_numbers_every_arc():
    with paper_style():
        figure = worked_example(DESIGN, [("$1$", RING)], [("Before", {("1", "2"): 3})])
    units = {text.get_gid(): text.get_text() for text in figure.axes[1].texts if text.get_gid()}
    assert len(units) == 14 and (units["1→2"], units["2→1"]) == ("3", "0")


def test_names_stay_text_in_a_picture(tmp_path):
    design = with_awkward_names()
    (file,) = draw_design(design, tmp_path / "cut.svg", cut=design.network.spans[0].ends)
    drawn = file.read_text(encoding="utf-8")
    assert "<script>" not in drawn and "$x$" in drawn and "東京" in drawn


def test_the_command_draws_one_failure_at_a_given_width(cli):
    save_design(DESIGNS["shared"], "design.json")
    done = cli("draw", "design.json", "--node", "B", "--width", "5", "--out", "b.svg")
    assert (done.code, done.out) == (0, "b.svg\n")
    drawn = Path("b.svg").read_text(encoding="utf-8")
    assert 'width="360pt"' in drawn and "Failure of B" in drawn


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--cut", "A", "C"], "No span joins A and C"),
        (["--node", "Z"], "no node 'Z'"),
        (["--group", "duck"], "duct"),
        (["--width", "wide"], "column, page, or inches"),
        (["--width", "page", "--out", "page.html"], "Leave the width out"),
        (["--out", "design.json"], ".eps or .html"),
    ],
)
def test_the_command_refuses_what_it_cannot_show(cli, flags, message):
    save_design(DESIGNS["shared"], "design.json")
    done = cli("draw", "design.json", *flags)
    assert done.code == 2 and message in done.err
    assert [file.name for file in Path().iterdir()] == ["design.json"]


def test_files_follow_the_suffix_and_repeat_exactly(tmp_path):
    graph = nx.relabel_nodes(nx.lollipop_graph(3, 1), {0: r"$\nope{$", 1: "R&D_50%"})
    graph.name = r"$\nope{$"
    network = Network.from_graph(graph)
    design = Design(network, (Working("2", "3", 4),), (), unprotected=network.bridges)
    assert len(layer(draw_network(design, axes()), "bridge").get_segments()) == 1
    pdf, png = draw_design(design, tmp_path / "both")
    assert (pdf.name, png.name) == ("both.pdf", "both.png")
    (again,) = draw_design(design, tmp_path / "new" / "one.pdf")
    assert again.read_bytes() == pdf.read_bytes()


def test_what_cannot_be_drawn_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"End it in \.pdf"):
        draw_design(DESIGN, tmp_path / "design.json")
    with pytest.raises(InputError, match="the design has 2 p-cycles"):
        draw_cycle(DESIGN, 2, axes())
    with pytest.raises(InputError, match="not one of its spans"):
        draw_design(replace(DESIGN, cycles=(PCycle(("1", "2", "9"), 1),)), tmp_path / "bad.png")
    with pytest.raises(InputError, match="fails verification"):
        draw_design(replace(DESIGNS["span"], spare=()), tmp_path / "short.png")
    with pytest.raises(InputError, match="fails verification"):
        draw_design(replace(DESIGNS["pcycle"], cycles=()), tmp_path / "short.html")
    with pytest.raises(InputError, match="one failure at a time"):
        draw_failure(DESIGNS["shared"], node="B", group="duct")
