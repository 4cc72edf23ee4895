"""Designs small enough to check on paper. Most lie on this network:

A──B──C
│  │  │
F──E──D──G
"""

from dataclasses import replace

from pcycle_lab.model.design import Design, Detour, Lightpath, PCycle, Spare, Working, units_along
from pcycle_lab.model.failures import FailureSet, RiskGroup
from pcycle_lab.model.network import Network, Span
from pcycle_lab.model.parts.schemes import SCHEMES

LENGTHS = {"AB": 100, "BC": 120, "CD": 90, "DE": 110, "EF": 100, "AF": 80, "BE": 130, "DG": 60}
PLACES = dict(zip("ABCFEDG", [(x, y) for y in (1, 0) for x in range(3)] + [(3, 0)], strict=True))
LADDER = Network.build(
    [Span(*ends, km) for ends, km in LENGTHS.items()], name="Ladder", positions=PLACES
)
LIGHTPATHS = (
    Lightpath(tuple("ABC"), tuple("AFEDC"), 2),
    Lightpath(tuple("BE"), tuple("BAFE"), 1),
    Lightpath(tuple("DG"), None, 4),
)


def cycle(nodes, copies, *protects):
    return PCycle(tuple(nodes), copies, protects=tuple(map(tuple, protects)))


def spare(**units):
    return tuple(Spare(*arc, count) for arc, count in units.items())


def design(scheme, cycles=(), network=LADDER, lightpaths=LIGHTPATHS, **parts):
    routed = units_along((lightpath.route, lightpath.units) for lightpath in lightpaths)
    working = tuple(Working(*arc, units) for arc, units in routed.items())
    if not SCHEMES[scheme].anatomy.end_to_end:
        lightpaths = tuple(replace(lightpath, backup=None) for lightpath in lightpaths)
    parts |= {"unprotected": network.bridges, "scheme": scheme, "lightpaths": lightpaths}
    return Design(network, working, cycles, **parts)


DESIGNS = {
    "pcycle": design("pcycle", (cycle("AFEDCB", 2),)),
    "ring": design("ring", (cycle("AFEDCB", 2), cycle("AFEB", 1))),
    "span": design(
        "span",
        restoration=tuple(
            Detour(tuple(path), units) for path, units in {"AFEB": 2, "BEDC": 2, "BAFE": 1}.items()
        ),
        spare=spare(AF=2, FE=2, EB=2, BE=2, ED=2, DC=2, BA=1),
    ),
    "dedicated": design("dedicated", spare=spare(AF=3, FE=3, ED=2, DC=2, BA=1)),
    "shared": design(
        "shared",
        spare=spare(AF=3, FE=3, ED=2, DC=2, BA=1),
        failures=FailureSet(True, (RiskGroup("duct", (("B", "C"), ("B", "E"))),)),
    ),
    "fipp": design("fipp", (cycle("AFEDCB", 1, "ABC", "BE"), cycle("EDCBAF", 1, "ABC"))),
}

AWKWARD_NAMES = [
    "</script><script>document.title='run'</script>",
    "<b>bold</b> &amp; <!--",
    r"$x$ $design ${script} \nope{",
    "\"double\" 'single' `tick`",
    "{{name}} __proto__",
    "תל אביב",
    "東京\u2028😀",
]


def ring_of(names, title="Ring"):
    """A ring of nodes with no lengths and no positions, under one p-cycle. It lists no routes."""
    network = Network.build(map(Span, names, [*names[1:], names[0]]), name=title)
    return Design(network, (Working(names[1], names[0], 1),), (PCycle(tuple(names), 1),))


def with_awkward_names():
    return ring_of(AWKWARD_NAMES, "</title>" + AWKWARD_NAMES[0])


def on_wavelengths():
    """Three units from A to B, each on its own wavelength, under one bidirectional p-cycle."""
    return replace(
        DESIGNS["pcycle"],
        mode="bidirectional",
        working=tuple(Working("A", "B", 1, wavelength) for wavelength in (0, 1, 5)),
        lightpaths=tuple(Lightpath(("A", "B"), None, 1, wavelength) for wavelength in (0, 1, 5)),
        cycles=tuple(
            PCycle(tuple(nodes), 1, wavelength)
            for nodes, wavelength in (("ABEF", 0), ("FEBA", 1), ("BEFA", 5))
        ),
    )
