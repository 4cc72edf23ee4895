"""``pcycle-lab verify``: playing every failure on a saved design, a changed one, or a state."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from functools import partial
from pathlib import Path

from pcycle_lab.commands.once import Once
from pcycle_lab.commands.reading_flags import add_reading_flags, read_options
from pcycle_lab.commands.verify_availability import (
    add_availability_flags,
    availability_asked,
    print_availability,
)
from pcycle_lab.commands.verify_state import require_no_flags, state_summary
from pcycle_lab.errors import InputError, counted
from pcycle_lab.files.design_file import design_with_faults
from pcycle_lab.files.json_fields import read_json
from pcycle_lab.files.state_file import is_state, state_of
from pcycle_lab.metrics.in_failures import path_metrics, with_dual_cuts
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.design import Design, units_along
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc, span_key
from pcycle_lab.model.state import State
from pcycle_lab.model.unprotected import unprotected_note
from pcycle_lab.schemes.checking.rules import arrows, malformed, on_wavelength
from pcycle_lab.schemes.verification import Aftermath, Restoration, Verification, verify
from pcycle_lab.simulation.verifier import faults_of

_FAULTS_SHOWN = 50
_NEED_DEMANDS = (
    "routing", "seed", "wavelengths", "fibres", "channel", "scale",
    "volume_column", "end_columns", "decimal",
)  # fmt: skip


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "design", type=Path, metavar="DESIGN.json", help="a design, or the state of a simulation"
    )
    parser.add_argument(
        "--cut",
        nargs=2,
        metavar=("A", "B"),
        action="append",
        help="show how a cut is restored; several are played together",
    )
    add_once = partial(parser.add_argument, action=Once)
    add_once("--node", metavar="A", help="show how the loss of one node is restored")
    add_once("--demands", type=Path, metavar="FILE", help="replace the traffic")
    add_once("--cycles", type=Path, metavar="FILE", help="replace the cycles")
    group = parser.add_argument_group("with --demands (default: as in the run's row)")
    group.add_argument("--routing", metavar="NAME", help="free_capacity, hops, km, or your own")
    group.add_argument("--seed", type=int, help="the seed of the routing")
    group.add_argument("--wavelengths", type=int, help="the wavelengths of one fibre")
    group.add_argument("--fibres", metavar="N|auto", help="the fibres in each direction")
    group.add_argument("--channel", type=float, help="the volume of one lightpath")
    group.add_argument("--scale", type=float, help="a factor on every volume")
    parser.add_argument(
        "--config-dir", "-cd", type=Path, metavar="DIR", help="where your own routing or traffic is"
    )
    add_reading_flags(parser, lengths=False)
    add_availability_flags(parser)


def main(arguments: Namespace) -> int:
    """Print what the failures do. The exit code is 1 if there is a fault."""
    _require_demands_for_flags(arguments)
    with in_bulk():
        fields = read_json(arguments.design)
    if is_state(fields):
        return _verify_state(state_of(fields, arguments.design), arguments)
    design, faults = design_with_faults(fields, arguments.design)
    del fields  # A large design's are gigabytes.
    availability = availability_asked(arguments)
    unplanned: Counter[Arc] = Counter()
    changed = (arguments.demands or arguments.cycles) and not any(malformed(design))
    if changed:
        design, faults, unplanned = _changed(design, arguments)
    verification = verify(design)
    shown = _failures_to_show(design, arguments)
    for failure in shown:
        _print_aftermath(verification.play(failure), design, arguments.cut or [])
    if changed:
        _print_shortfall(verification, unplanned)
    faults = [*verification.faults, *faults]
    if faults:
        _print_faults(faults)
    elif not shown:
        _print_summary(design, verification)
        print_availability(verification, availability, arguments)
    return int(bool(faults))


def _verify_state(state: State, arguments: Namespace) -> int:
    add_arguments(parser := ArgumentParser())
    require_no_flags(arguments, parser)
    if faults := list(dict.fromkeys(faults_of(state))):
        _print_faults(faults)
    else:
        print(state_summary(state))
    return int(bool(faults))


def _require_demands_for_flags(arguments: Namespace) -> None:
    for name in _NEED_DEMANDS:
        if getattr(arguments, name) is not None and arguments.demands is None:
            raise InputError(f"--{name.replace('_', '-')} has a meaning only with --demands.")


def _changed(design: Design, arguments: Namespace) -> tuple[Design, list[str], Counter[Arc]]:
    """The design with other cycles or demands, its new faults, and its units without a backup."""
    # Routing loads compiled code, which a plain check does without.
    from pcycle_lab.commands.what_if.cycles import with_cycles
    from pcycle_lab.commands.what_if.demands import Loaded, with_demands

    notes: list[str] = []
    if arguments.cycles:
        design, notes = with_cycles(design, arguments.cycles, read_options(arguments))
    loaded = with_demands(design, arguments) if arguments.demands else Loaded(design, [])
    print("\n".join([*notes, *loaded.notes]))
    return loaded.design, loaded.faults, loaded.unplanned


def _print_faults(faults: list[str]) -> None:
    for fault in faults[:_FAULTS_SHOWN]:
        print(f"Fault: {fault}.", file=sys.stderr)
    print(f"FAILED: {counted(len(faults), 'fault')}.")


def _print_shortfall(verification: Verification, unplanned: Counter[Arc]) -> None:
    """For each arc, the working units that the cut of its span would leave unrestored."""
    design = verification.design
    needed = units_along(((w.source, w.target), w.units) for w in design.protected_working())
    needed += unplanned
    restored = units_along((step.route, step.units) for step in verification.restorations)
    short = needed - restored
    if not short:
        return
    spans = counted(len({span_key(*arc) for arc in short}), "span")
    print(f"Short of protection: {counted(short.total(), 'unit')} on {spans}.")
    for arc, units in sorted(short.items(), key=lambda item: (-item[1], item[0])):
        print(f"  {arrows(arc)}: {units:,} short, {restored[arc]:,} of {needed[arc]:,} restored")


def _print_summary(design: Design, verification: Verification) -> None:
    restored = design.working_units - design.unprotected_units
    verdict = "OK" if restored else "NOTHING IS PROTECTED"
    print(
        f"{verdict}: {_what_was_played(design)} in turn restores {restored:,} of "
        f"{design.working_units:,} working units with {design.spare_units:,} spare units."
    )
    if design.scheme != Design.scheme:
        print(f"Scheme: {design.scheme}.")
    _print_unprotected(design)
    metrics = with_dual_cuts(path_metrics(verification), verification)
    name = "Backup path" if design.anatomy.end_to_end else "Protection path"
    if metrics.mean_path_hops is not None:
        print(f"{name}: mean {metrics.mean_path_hops:.2f} hops, longest {metrics.max_path_hops}.")
    if metrics.mean_path_km is not None:
        print(f"{name}: mean {metrics.mean_path_km:,.0f} km, longest {metrics.max_path_km:,.0f}.")
    if metrics.dual_restorability is not None:
        print(
            f"Restorability under two simultaneous cuts: {metrics.dual_restorability:.2%} over all "
            f"pairs, {metrics.worst_dual_restorability:.2%} for the worst pair."
        )


def _what_was_played(design: Design) -> str:
    played = [f"cutting each of {len(design.network.spans):,} spans"]
    if design.failures.nodes:
        played.append(f"failing each of {len(design.network.nodes):,} nodes")
    if design.failures.groups:
        played.append(f"failing each of {counted(len(design.failures.groups), 'risk group')}")
    return " and ".join(played)


def _print_unprotected(design: Design) -> None:
    if note := unprotected_note(design):
        print(note)
    if design.failures.nodes:
        print("A lightpath is lost with either of its end nodes, which no backup can prevent.")


def _failures_to_show(design: Design, arguments: Namespace) -> list[Failure]:
    failures = []
    if arguments.cut:
        failures.append(Failure.of_spans(design.network.span(*ends).ends for ends in arguments.cut))
    if arguments.node:
        failures.append(Failure.of_node(design.network, arguments.node))
    return [] if any(malformed(design)) else failures


def _print_aftermath(aftermath: Aftermath, design: Design, cuts: list[list[str]]) -> None:
    """Each broken route with what restores it. Where spans are restored, a route is an arc."""
    routes = list(aftermath.broken)
    if aftermath.failure.kind != "node":
        print(_cut_heading(aftermath.failure, cuts[0], design))
        if not design.anatomy.end_to_end:
            routes = list(dict.fromkeys(tuple(arc) for cut in cuts for arc in (cut, cut[::-1])))
    else:
        print(f"Failing {aftermath.failure}")
        if not design.failures.nodes:
            print("The design was not made for node failures, so what is lost here is no fault.")
    for route in routes:
        _print_restoration(aftermath, route)


def _cut_heading(failure: Failure, cut: list[str], design: Design) -> str:
    if len(failure.spans) > 1:
        heading = f"Cutting {failure.name} at once"
        if any(failure.spans == made_for.spans for made_for in design.failures.on(design.network)):
            return heading
        return f"{heading}\nThe design was not made for this, so what is lost here is no fault."
    heading = f"Cutting {'–'.join(cut)}"
    bridges = {span_key(*span.ends) for span in design.unprotected}
    return f"{heading}, a bridge that nothing can protect" if span_key(*cut) in bridges else heading


def _print_restoration(aftermath: Aftermath, route: tuple[str, ...]) -> None:
    steps = [step for step in aftermath.restorations if step.route == route]
    restored = sum(step.units for step in steps)
    print(f"{arrows(route)}: {restored} of {aftermath.broken[route]} units restored")
    for step in steps:
        print(_described(step))


def _described(step: Restoration) -> str:
    km = "" if step.length_km is None else f", {step.length_km:,.0f} km"
    units, way = counted(step.units, "unit"), f"by {arrows(step.path)} ({step.hops} hops{km})"
    if step.ring is None:
        return f"  {units} {way}"
    cycle = arrows((*step.ring.nodes, step.ring.nodes[0]))
    return f"  {units} on the cycle {cycle}{on_wavelength(step.ring.wavelength)}\n    {way}"
