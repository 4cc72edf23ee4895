"""What the picture and the page say about a design. All of it is plain text."""

from pcycle_lab.errors import counted
from pcycle_lab.model.design import Design
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.parts.schemes import SCHEMES, Terms
from pcycle_lab.report.drawing.protection import PooledCycle, restored_units
from pcycle_lab.report.text.labels import listed
from pcycle_lab.schemes.verification import Aftermath


def terms(design: Design) -> Terms:
    """The words of the design's scheme."""
    return SCHEMES[design.scheme].terms


def protection_phrase(design: Design) -> str:
    """Such as "Ring protection against span cuts"."""
    against = ["span cuts"]
    if design.failures.nodes:
        against.append("node failures")
    if design.failures.groups:
        against.append(counted(len(design.failures.groups), "shared-risk group"))
    return f"{terms(design).scheme} against {listed(against)}"


def totals_phrase(design: Design) -> str:
    """Such as "905 working units, 287 spare, redundancy 31.7%"."""
    parts = [counted(design.working_units, "working unit"), f"{design.spare_units:,} spare"]
    if design.unprotected_units:
        parts[0] += f" ({design.unprotected_units:,} unprotected)"
    if design.redundancy is not None:
        parts.append(f"redundancy {design.redundancy:.1%}")
    return ", ".join(parts)


def cycle_title(design: Design, pooled: PooledCycle) -> str:
    """Such as "2 copies: 6 spans, 1 straddling"."""
    cycle = pooled.cycle
    copies = "1 copy" if cycle.copies == 1 else f"{cycle.copies:,} copies"
    title = f"{copies}: {len(cycle.nodes)} spans"
    if design.anatomy.straddling:
        return f"{title}, {len(design.straddling(cycle))} straddling"
    if design.anatomy.end_to_end:
        return f"{title}, {counted(len(pooled.protects), 'route')}"
    return title


def failure_title(failure: Failure) -> str:
    """Such as "Cut of A–B"."""
    event = {"span": "Cut of", "node": "Failure of", "group": "Cut of group"}[failure.kind]
    return f"{event} {failure.name}"


def restored_phrase(design: Design, aftermath: Aftermath) -> str:
    """Such as "3 of 4 units restored"."""
    broken = counted(aftermath.broken.total(), terms(design).unit)
    return f"{restored_units(aftermath):,} of {broken} restored"


def outcome(design: Design, aftermath: Aftermath) -> str:
    """Sentences on how much of what a failure broke is restored, and why the rest is not."""
    if not aftermath.broken:
        return "This failure breaks no working unit."
    sentences = [f"{restored_phrase(design, aftermath)}."]
    if excused := aftermath.excused.total():
        sentences.append(
            f"{excused:,} cannot be restored, because {excuse(design, aftermath.failure)}."
        )
    if short := aftermath.short.total():
        sentences.append(f"The design was not made for this failure, and loses {short:,} to it.")
    return " ".join(sentences)


def excuse(design: Design, failure: Failure) -> str:
    """Why no design of this scheme restores the units that the verifier excused."""
    bridges = {span.ends for span in design.network.bridges}
    if design.anatomy.end_to_end:
        if failure.kind == "span" and failure.spans <= bridges:
            return "the span is a bridge, which no backup can avoid"
        return "an end is down or cut off, or there is no backup"
    if failure.kind == "node":
        return "this scheme restores a span between its ends, and one of them is down"
    return "the span is a bridge: no other way joins its ends"
