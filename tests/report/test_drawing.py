from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

from pcycle_lab.bundled import bundled_network, fig1_working
from pcycle_lab.design import Design, PCycle, Working
from pcycle_lab.errors import InputError
from pcycle_lab.network import Network, Span
from pcycle_lab.report import draw_cycle, draw_design, draw_network
from pcycle_lab.report.design_figure import design_page, distinct_cycles
from pcycle_lab.report.geometry import geometry_of

RING = PCycle(("1", "2", "3", "6", "5", "4"), 2)
WORKING = tuple(Working(*arc, units) for arc, units in fig1_working().items())
DESIGN = Design(bundled_network("fig1"), WORKING, (RING, PCycle(("1", "4", "5", "2"), 1)))


def axes():
    return Figure(figsize=(3.5, 2.5)).subplots()


def layer(ax, name):
    return next((found for found in ax.collections if found.get_gid() == name), None)


def captions(design):
    return [text.get_text() for text in design_page(design).finish().texts]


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
    (chord,) = layer(ax, "straddling").get_segments()
    assert chord[[0, -1]] == pytest.approx(np.array([(0, 0.25), (0, -0.25)]))


def test_a_bidirectional_cycle_has_no_direction():
    ax = draw_cycle(replace(DESIGN, mode="bidirectional"), 0, axes())
    assert layer(ax, "direction") is None
    assert ax.get_title().endswith("both ways")


def test_copies_on_several_wavelengths_are_one_panel():
    turned = RING.nodes[2:] + RING.nodes[:2]
    cycles = (PCycle(RING.nodes, 1, 0), PCycle(turned, 2, 5), PCycle(RING.nodes[::-1], 1, 0))
    merged = distinct_cycles(replace(DESIGN, cycles=cycles))
    assert [(cycle.copies, wavelengths) for cycle, wavelengths in merged] == [(3, 2), (1, 1)]
    assert "on 2 wavelengths" in captions(replace(DESIGN, cycles=cycles))


def test_the_picture_states_the_totals():
    assert "13 working units, 16 spare, redundancy 123.1%" in captions(DESIGN)
    assert "The design has no p-cycles." in captions(Design(DESIGN.network, (), ()))


def test_a_large_network_shows_its_main_cycles_and_no_clutter():
    network = Network.from_graph(nx.grid_2d_graph(10, 10))
    squares = [[(n, 0), (n + 1, 0), (n + 1, 1), (n, 1)] for n in range(8)]
    cycles = tuple(PCycle(tuple(map(str, nodes)), n + 1) for n, nodes in enumerate(squares))
    figure = design_page(Design(network, (), cycles)).finish()
    assert "6 of 8 p-cycles, with 91.7% of the spare units" in [t.get_text() for t in figure.texts]
    assert len(figure.axes) == 7 and not any(ax.texts for ax in figure.axes)
    assert figure.get_figheight() < 9
    assert pdist(list(geometry_of(network).nodes.values())).min() > 0.05


def test_cities_lie_where_they_are():
    nodes = geometry_of(bundled_network("cost239")).nodes
    assert min(nodes, key=lambda city: nodes[city][0]) == "London"
    assert max(nodes, key=lambda city: nodes[city][1]) == "Copenhagen"


@pytest.mark.parametrize(
    "positions",
    [{}, {"0": (0, 0), "1": (1, 0)}, {str(n): (n // 2, 0) for n in range(7)}, {"0": (0, 0)}],
)
def test_missing_or_shared_coordinates_still_part_the_nodes(positions):
    graph = nx.disjoint_union(nx.cycle_graph(4), nx.cycle_graph(3))
    geometry = geometry_of(replace(Network.from_graph(graph), positions=positions))
    assert pdist(list(geometry.nodes.values())).min() > 0.01


def test_a_span_bends_round_a_node_in_its_way():
    places = {"a": (0, 0), "b": (1, 0), "c": (2, 0)}
    geometry = geometry_of(Network.build(map(Span, "aba", "bcc"), positions=places))
    assert abs(geometry.courses["a", "c"][:, 1]).max() > 0.03
    assert not geometry.courses["a", "b"][:, 1].any()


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
