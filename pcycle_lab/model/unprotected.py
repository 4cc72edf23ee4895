"""Saying which working units a design leaves unprotected, and why."""

from pcycle_lab.errors import some
from pcycle_lab.model.design import Design


def unprotected_note(design: Design) -> str:
    """How many units are unprotected, and why. Empty if every unit is protected."""
    total = design.unprotected_units
    if not total:
        return ""
    working = design.working_by_arc()
    load = {span: working[span.ends] + working[span.ends[::-1]] for span in design.unprotected}
    on_bridges = sum(load.values())
    causes = []
    if on_bridges:
        bridges = [str(span) for span, units in load.items() if units]
        noun = "bridge" if len(bridges) == 1 else "bridges"
        causes.append(f"{on_bridges:,} on the {noun} {some(bridges, 5)}, with no way round")
    if total > on_bridges:
        causes.append(
            f"{total - on_bridges:,} on lightpaths without a backup, since no path avoids every "
            "failure that hits their route"
        )
    count = f"{total:,} of {design.working_units:,} working units"
    return f"Unprotected: {count} ({'; '.join(causes)})."
