"""``pcycle-lab verify``: cutting every span of a saved design."""

from __future__ import annotations

import sys
from argparse import Namespace

from pcycle_lab.design import Design
from pcycle_lab.design_file import load_with_faults
from pcycle_lab.errors import some
from pcycle_lab.failures import failure_metrics
from pcycle_lab.network import span_key
from pcycle_lab.verification import Verification, verify

_FAULTS_SHOWN = 50


def main(arguments: Namespace) -> int:
    design, misstated = load_with_faults(arguments.design)
    verification = verify(design)
    if arguments.cut:
        _print_cut(design, verification, *arguments.cut)
    faults = [*verification.faults, *misstated]
    for fault in faults[:_FAULTS_SHOWN]:
        print(f"Fault: {fault}.", file=sys.stderr)
    if faults:
        print(f"FAILED: {len(faults):,} fault{'s' * (len(faults) > 1)}.")
    elif not arguments.cut:
        _print_summary(design, verification)
    return int(bool(faults))


def _print_summary(design: Design, verification: Verification) -> None:
    restored = design.working_units - design.unprotected_units
    print(
        f"OK: cutting each of {len(design.network.spans):,} spans in turn restores {restored:,} of "
        f"{design.working_units:,} working units with {design.spare_units:,} spare units."
    )
    if design.unprotected:
        bridges = some(map(str, design.unprotected))
        print(f"Unprotected: {design.unprotected_units:,} units on the bridges {bridges}.")
    metrics = failure_metrics(design, verification)
    if metrics.mean_path_hops is None:
        return
    print(
        f"Protection path: mean {metrics.mean_path_hops:.2f} hops, longest {metrics.max_path_hops}."
    )
    if metrics.mean_path_km is not None:
        mean, longest = metrics.mean_path_km, metrics.max_path_km
        print(f"Protection path: mean {mean:,.0f} km, longest {longest:,.0f}.")
    print(
        f"Restorability under two simultaneous cuts: {metrics.dual_restorability:.2%} over all "
        f"pairs, {metrics.worst_dual_restorability:.2%} for the worst pair."
    )


def _print_cut(design: Design, verification: Verification, one: str, other: str) -> None:
    span = design.network.span(one, other)
    bridge = span.ends in {span_key(*listed.ends) for listed in design.unprotected}
    print(f"Cutting {one}–{other}" + (", a bridge that no cycle can protect" if bridge else ""))
    for arc in ((one, other), (other, one)):
        steps = [step for step in verification.restorations if step.arc == arc]
        restored = sum(step.units for step in steps)
        print(f"{'→'.join(arc)}: {restored} of {design.working_by_arc()[arc]} units restored")
        for step in steps:
            ring = step.ring
            colour = "" if ring.wavelength is None else f" on wavelength {ring.wavelength}"
            km = "" if step.length_km is None else f", {step.length_km:,.0f} km"
            print(
                f"  {step.units} unit{'s' * (step.units > 1)} on the cycle "
                f"{'→'.join([*ring.nodes, ring.nodes[0]])}{colour}\n"
                f"    by {'→'.join(step.path)} ({step.hops} hops{km})"
            )
