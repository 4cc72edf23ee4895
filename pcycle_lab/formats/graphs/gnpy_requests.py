"""GNPy's requests in JSON. Each is one demand, whose volume is its bandwidth in Gb/s."""

from typing import Any

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.json_tree import member, objects
from pcycle_lab.decoding.numerals import as_text, plain_number
from pcycle_lab.errors import counted
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.gnpy_json import site_name

_REQUESTS = "path-request"
_BITS_PER_GIGABIT = 1e9


def gnpy_services(document: dict[str, Any]) -> dict[str, Any] | None:
    """The object that lists the requests, which the YANG form wraps in one more."""
    services = member(document, "gnpy-path-computation:services") or document
    return services if _REQUESTS in services else None


def read_gnpy_requests(services: dict[str, Any]) -> Draft:
    """The demands between the sites of the requests' transceivers."""
    draft = Draft("GNPy requests", ordered=False)
    draft.notes.append("Volumes are each request's path_bandwidth, in Gb/s.")
    requests = objects(services, _REQUESTS)
    for where, request in requests:
        source, target = (site_name(as_text(request.get(end))) for end in ("source", "destination"))
        if not (source and target):
            raise Fault(where, "The request has no source or no destination. Give both.")
        bandwidth = member(request, "path-constraints", "te-bandwidth").get("path_bandwidth")
        if bandwidth is None:
            raise Fault(where, "The request has no path_bandwidth. Give it, in bit/s.")
        draft.mention((source, target), where)
        bits_per_s = plain_number(bandwidth, where, "path_bandwidth")
        draft.add_demand(source, target, bits_per_s / _BITS_PER_GIGABIT, where)
    if two_way := sum(request.get("bidirectional") is True for _, request in requests):
        draft.notes.append(
            f"The mark bidirectional, on {counted(two_way, 'request')}, adds no demand back. "
            "traffic.symmetric=true reads every demand as two-way."
        )
    return draft
