"""One record for each scheme, method, traffic pattern, routing and other choice.

A record holds a part's name, words, keys and traits, and names its code. The files of ``conf/``,
``list``, the resolver, the labels, the columns and the checks of a sweep all follow from it.
"""

from pcycle_lab.model.parts import (  # noqa: F401
    methods,
    metrics,
    networks,
    protection,
    routings,
    simulation,
    traffic,
)
from pcycle_lab.model.parts.part import PARTS, Part, part_named

__all__ = ["PARTS", "Part", "part_named"]
