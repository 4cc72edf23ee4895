"""A design's working units under another tool's cycles."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.formats import ReadOptions, read_cycles
from pcycle_lab.model.design import Design, Limits, PCycle
from pcycle_lab.schemes.checking.rules import over_limits


def with_cycles(design: Design, path: Path, options: ReadOptions) -> tuple[Design, list[str]]:
    """The design with the file's cycles as all its spare capacity, and how they were read.

    They are rings in a design of rings, and p-cycles in any other. The limits on a cycle's size
    were those of the design's own run, so a longer cycle is remarked on and is no fault.
    """
    if any(entry.wavelength is not None for entry in design.working):
        raise InputError(
            "--cycles does not work on a design without wavelength conversion: a line of the "
            "file does not say which wavelength its cycle has. Put the cycles into the design file."
        )
    copies = Counter(read_cycles(path, design.network, options))
    limits = design.limits
    changed = Design(
        design.network,
        design.working,
        tuple(PCycle(nodes, count) for nodes, count in copies.items()),
        design.mode,
        design.unprotected,
        Limits(arc_capacity=limits.arc_capacity),
        scheme=design.scheme if _protects_spans_by_cycles(design) else "pcycle",
        lightpaths=tuple(replace(entry, backup=None) for entry in design.lightpaths),
    )
    notes = [_how_read(changed, path, copies.total())]
    if changed.scheme != design.scheme:
        notes.append(f"They replace the {design.scheme} protection, and face span cuts only.")
    elif long := list(over_limits(replace(changed, limits=replace(limits, arc_capacity=None)))):
        notes.append(f"The design's own run had limits that these cycles do not keep: {long[0]}.")
    if design.mode == "bidirectional" and changed.anatomy.version > 1:
        opposites = (replace(cycle, nodes=cycle.nodes[::-1]) for cycle in changed.cycles)
        changed = replace(changed, cycles=(*changed.cycles, *opposites))
    return changed, notes


def _protects_spans_by_cycles(design: Design) -> bool:
    return design.anatomy.cycles and not design.anatomy.end_to_end


def _how_read(design: Design, path: Path, lines: int) -> str:
    kind = "a p-cycle" if design.anatomy.straddling else "a ring"
    way = "both ways, as the design is bidirectional"
    if design.mode != "bidirectional":
        way = "in its direction"
    return f"Cycles: {lines:,} from {path.name}, each one copy of {kind}, {way}."
