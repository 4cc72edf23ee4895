"""Designs written out by hand, on networks whose nodes are single letters."""

from pcycle_lab import Design, Network
from pcycle_lab.model.design import Detour, Lightpath, PCycle, Spare, Working, units_along
from pcycle_lab.model.failures import FailureSet, RiskGroup
from tests.graphs import graph, units

LADDER = "AB:1 BC:2 CD:3 DE:4 EF:5 AF:6 BE:7"
"""The ring A-B-C-D-E-F with the chord B–E, as in the manual's pictures."""

BOWTIE = "AB:1 BC:2 AC:3 CD:4 DE:5 CE:6 EF:7"
"""Two triangles that meet in the cut node C, and the bridge E–F."""

NODES = FailureSet(nodes=True)


def groups(*texts):
    """The failures with a shared-risk group for each text, from words such as ``AB``."""
    spans = (tuple(map(tuple, text.split())) for text in texts)
    return FailureSet(groups=tuple(RiskGroup("duct", each) for each in spans))


def along(text):
    """The units on each arc, from words such as ``ABC:2``."""
    return units_along((tuple(path), int(count)) for path, count in _pairs(text))


def cycle(nodes, copies=1, protects=""):
    return PCycle(tuple(nodes), copies, protects=tuple(map(tuple, protects.split())))


def design(scheme, *cycles, on=LADDER, working=None, spare=None, paths="", **rest):
    """``paths`` has detours such as ``AFEB:2``, or lightpaths such as ``AB/AFEB:2`` and ``AB/:2``.

    ``working`` is by default what the lightpaths add up to. ``spare`` is given along paths.
    """
    network = Network.from_graph(graph(on))
    lightpaths, detours = [], []
    for word, count in _pairs(paths):
        path, is_lightpath, backup = word.partition("/")
        if is_lightpath:
            lightpaths.append(Lightpath(tuple(path), tuple(backup) or None, int(count)))
        else:
            detours.append(Detour(tuple(path), int(count)))
    load = (
        units_along((p.route, p.units) for p in lightpaths) if working is None else units(working)
    )
    return Design(
        network,
        tuple(Working(*arc, count) for arc, count in load.items()),
        cycles,
        unprotected=network.bridges,
        scheme=scheme,
        spare=None if spare is None else tuple(Spare(*a, n) for a, n in along(spare).items()),
        lightpaths=tuple(lightpaths),
        restoration=tuple(detours),
        **rest,
    )


def _pairs(text):
    return (word.split(":") for word in text.split())
