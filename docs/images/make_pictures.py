"""Draws the manual's pictures again, each from a design that is solved and verified here.

    python docs/images/make_pictures.py [schemes] [tutorial] [simulation] [explorer]

Without an argument it makes them all. The explorer's screenshot needs chromium and chromedriver.
"""

from __future__ import annotations

import re
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure
from PIL import Image

import pcycle_lab
from pcycle_lab import Design, cli
from pcycle_lab.model.parts.schemes import SCHEMES
from pcycle_lab.report.drawing import panels, protection, wording
from pcycle_lab.report.drawing.canvas import Canvas
from pcycle_lab.report.drawing.geometry import geometry_of
from pcycle_lab.report.drawing.output import draw_design
from pcycle_lab.report.drawing.sheet import Sheet
from pcycle_lab.report.plots.saving import save_figure
from pcycle_lab.report.plots.style import paper_style

HERE = Path(__file__).resolve().parent

# Few enough to follow by eye, and enough to tell the schemes apart.
LIGHTPATHS = {("A", "C"): 1, ("D", "F"): 1, ("B", "E"): 2}

TUTORIAL_FILES = {
    "first.png": "tutorial-design.png",
    "sweep/redundancy_vs_max_hops.png": "tutorial-sweep.png",
    "mine.png": "tutorial-own-network.png",
}
CODE_BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)^```", re.M | re.S)


def ladder() -> nx.Graph:
    """The ring A-B-C-D-E-F, with the chord B–E."""
    graph = nx.Graph([*nx.cycle_graph("ABCDEF").edges, ("B", "E")])
    places = {"A": (0, 1), "B": (1, 1), "C": (2, 1), "D": (2, 0), "E": (1, 0), "F": (0, 0)}
    nx.set_node_attributes(graph, places, "pos")
    return graph


def story(design: Design, heading: str, *, with_load: bool) -> Figure:
    """A row with the design (its load and its cycles), and a row with two cuts."""
    geometry, verification = geometry_of(design.network), pcycle_lab.verify(design)
    cycles = protection.pooled_cycles(design)
    cuts = [protection.named_failure(design, ends, None, None) for ends in (["A", "B"], ["B", "E"])]
    aftermaths = [verification.play(cut) for cut in cuts if cut]

    titles = ["Working/spare units"] if with_load else []
    titles += [wording.cycle_title(design, cycle) for cycle in cycles]
    titles += [
        f"{wording.failure_title(one.failure)}: {wording.restored_phrase(design, one)}"
        for one in aftermaths
    ]
    sheet = Sheet(5.7)
    strip = sheet.strip()
    strip.caption(heading)
    across = 3 if len(titles) <= 3 else len(titles) - len(aftermaths)
    canvases = (Canvas(ax, geometry) for ax in strip.panels(titles, max(across, 2), 0.92))
    if with_load:
        panels.paint_load(next(canvases), design)
    for cycle in cycles:
        panels.paint_cycle(next(canvases), design, cycle)
    for aftermath in aftermaths:
        panels.paint_failure(next(canvases), design, aftermath)

    legend = panels.failure_legend(design, aftermaths)
    if cycles:
        # A cycle and a path along it look the same, and so do the two kinds of dashed line.
        legend = [legend[0], *panels.cycle_legend(design)]
        legend[1].set_label(f"{legend[1].get_label()}, or the path along it")
    strip.legend(legend)
    return sheet.finish()


def schemes() -> None:
    """The optimal design of each scheme for the same four lightpaths."""
    for scheme in SCHEMES:
        result = pcycle_lab.solve(ladder(), LIGHTPATHS, "colgen", scheme=scheme, routing="hops")
        assert result.design is not None and result.status == "optimal", (scheme, result)
        design = result.design
        heading = f"{wording.protection_phrase(design)}: {wording.totals_phrase(design)}"
        with paper_style():
            keep(story(design, heading, with_load=True), f"scheme-{scheme}.png")


def tutorial() -> None:
    """One p-cycle at work, and the pictures that the tutorial's own examples write."""
    protected = ["AB", "BC", "CD", "DE", "EF", "FA", "BE", "EB"]
    working = {(arc[0], arc[1]): 1 for arc in protected}
    design = pcycle_lab.solve(ladder(), working=working, method="colgen").design
    assert design is not None
    with paper_style():
        keep(story(design, "", with_load=False), "tutorial-p-cycle.png")

    follow("tutorial.md")
    for written, name in TUTORIAL_FILES.items():
        keep_file(Path(written), name)


def simulation() -> None:
    """The figure that the page on simulating leads to."""
    follow("how-to/simulate.md")
    keep_file(Path("simulations/blocking_vs_load_erlang.png"), "simulate-blocking.png")


def follow(page: str) -> None:
    """Run the examples of a page."""
    names: dict[str, object] = {"__name__": "__main__"}
    for file, kind, body in CODE_BLOCK.findall((HERE.parent / page).read_text("utf-8")):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(body, encoding="utf-8")
        elif kind == "python":
            exec(body, names)
        elif kind == "console":
            for command in re.findall(r"^\$ pcycle-lab (.*)", body.replace("\\\n", ""), re.M):
                assert cli.main(shlex.split(command)) == 0, command


def explorer() -> None:
    """COST239 with one span cut, and one of the paths that restore it picked."""
    from selenium import webdriver

    design = pcycle_lab.solve("cost239", method="colgen").design
    assert design is not None
    (page,) = draw_design(design, "explorer.html", cut=("Amsterdam", "Berlin"))
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in ("--headless=new", "--no-sandbox", "--hide-scrollbars"):
        options.add_argument(flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    driver = shutil.which("chromedriver")
    if not (driver and options.binary_location):
        sys.exit("The screenshot needs chromium and chromedriver.")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        screen = {"width": 1360, "height": 700, "deviceScaleFactor": 1.5, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get(page.resolve().as_uri())
        browser.find_elements("css selector", ".choice")[4].click()
        browser.save_screenshot("explorer.png")
    keep_file(Path("explorer.png"), "explorer.png")


def keep(figure: Figure, name: str) -> None:
    """Save a figure among the manual's pictures."""
    keep_file(save_figure(figure, name), name)


def keep_file(picture: Path, name: str) -> None:
    """Copy a picture to the manual's, with a palette, which makes it a third of the size."""
    with Image.open(picture) as image:
        image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
            HERE / name, optimize=True
        )
    print(HERE / name)


def main() -> None:
    """Make the sets of pictures that the arguments name, in a scratch folder."""
    makers = {make.__name__: make for make in (schemes, tutorial, simulation, explorer)}
    if unknown := set(sys.argv[1:]) - set(makers):
        sys.exit(f"There are no pictures of {', '.join(unknown)}. Name {', '.join(makers)}.")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for name in sys.argv[1:] or makers:
            makers[name]()


if __name__ == "__main__":
    main()
