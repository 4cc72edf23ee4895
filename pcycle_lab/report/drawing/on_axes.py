"""A network, a cycle or a failure, each on one Axes, for figures that users compose."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import networkx as nx
from matplotlib.axes import Axes

from pcycle_lab.errors import InputError, counted
from pcycle_lab.model.design import Design, PCycle
from pcycle_lab.model.network import Network
from pcycle_lab.report.drawing import panels, protection, wording
from pcycle_lab.report.drawing.canvas import Canvas
from pcycle_lab.report.drawing.geometry import geometry_of
from pcycle_lab.report.plots.style import COLUMN_WIDTH_IN, axes_or_new
from pcycle_lab.report.text.escaping import for_matplotlib
from pcycle_lab.schemes.verification import verify

_TITLE_IN = 0.2


def draw_network(subject: Design | Network | nx.Graph, ax: Axes | None = None) -> Axes:
    """Draw a network, by its coordinates where they are known.

    For a design, a span's width shows its working units and bridges are dotted. Where there is
    room, each span is labelled working/spare, or else with its working units alone. All are sums
    over the two directions.

    Parameters:
        subject: A design, a ``Network`` or a networkx graph (node attribute ``pos``).
        ax: Where to draw. By default a new figure, one IEEE column wide.
    """
    if not isinstance(subject, Design | Network):
        subject = Network.from_graph(subject)
    with _canvas(subject.network if isinstance(subject, Design) else subject, ax) as canvas:
        if isinstance(subject, Design):
            panels.paint_load(canvas, subject)
        else:
            panels.paint_network(canvas, subject)
    return canvas.ax


def draw_cycle(design: Design, cycle: PCycle | int = 0, ax: Axes | None = None) -> Axes:
    """Draw one cycle with its direction and its copies.

    A p-cycle's straddling spans are dashed, and so are the routes that a FIPP p-cycle protects.

    Parameters:
        design: Gives the network, the scheme and the mode. A bidirectional p-cycle has no arrows.
        cycle: One of ``design.cycles``, or its index there.
        ax: Where to draw. By default a new figure, one IEEE column wide.
    """
    if not isinstance(cycle, PCycle):
        if not -len(design.cycles) <= cycle < len(design.cycles):
            count = counted(len(design.cycles), wording.terms(design).cycle)
            raise InputError(f"There is no cycle {cycle}: the design has {count}, counted from 0.")
        cycle = design.cycles[cycle]
    pooled = protection.PooledCycle.of([cycle])
    title = wording.cycle_title(design, pooled)
    if protection.runs_both_ways(design):
        title += ", both ways"
    if cycle.wavelength is not None:
        title += f", wavelength {cycle.wavelength}"
    with _canvas(design.network, ax, title) as canvas:
        panels.paint_cycle(canvas, design, pooled)
    return canvas.ax


def draw_failure(
    design: Design,
    *,
    cut: Sequence[str] | None = None,
    node: str | None = None,
    group: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one failure, and the paths on which the verifier restores what it breaks.

    A span is as wide as the restored units on it, and has an arrow if they all go one way.
    The working routes of restored lightpaths are dashed, if there are at most six.

    Parameters:
        design: A design of any scheme that passes verification.
        cut, node, group: Give one: the two ends of a span, the name of a node, or that of a
            shared-risk group.
        ax: Where to draw. By default a new figure, one IEEE column wide.
    """
    failure = protection.named_failure(design, cut, node, group)
    if failure is None:
        raise InputError("Name the failure to draw: give cut, node or group.")
    verification = verify(design)
    protection.require_sound(verification)
    aftermath = verification.play(failure)
    title = f"{wording.failure_title(failure)}: {wording.restored_phrase(design, aftermath)}"
    with _canvas(design.network, ax, title) as canvas:
        panels.paint_failure(canvas, design, aftermath)
    return canvas.ax


@contextmanager
def _canvas(network: Network, ax: Axes | None, title: str = "") -> Iterator[Canvas]:
    geometry = geometry_of(network)
    height_in = COLUMN_WIDTH_IN * geometry.aspect + (_TITLE_IN if title else 0)
    with axes_or_new(ax, height_in, (*network.nodes, title)) as target:
        if title:
            target.set_title(for_matplotlib(title))
        yield Canvas(target, geometry, must_name=ax is None)
