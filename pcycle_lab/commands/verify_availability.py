"""The availability that ``pcycle-lab verify`` prints, with the five worst routes."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from pcycle_lab.commands.routes import with_routes
from pcycle_lab.errors import InputError, NoLengthsError, counted
from pcycle_lab.harness.store.stored_run import run_beside
from pcycle_lab.metrics.availability.metric import MINUTES_A_YEAR, Availability
from pcycle_lab.model.setting import settings_of
from pcycle_lab.schemes.checking.rules import arrows
from pcycle_lab.schemes.verification import Verification

_ROUTES_SHOWN = 5
_KEYS = settings_of(Availability, "metric.")


def add_availability_flags(parser: ArgumentParser) -> None:
    """Declare a flag for each key of ``metric=availability``."""
    group = parser.add_argument_group("availability (default: as in the run's row)")
    for name, setting in _KEYS.items():
        flag, text = f"--{name.replace('_', '-')}", setting.help.removesuffix(".")
        group.add_argument(flag, type=float, metavar="X", help=text[0].lower() + text[1:])


def availability_asked(arguments: Namespace) -> Availability:
    """The rates of the flags, else those of the run's row, else the defaults."""
    keys = {}
    with suppress(InputError):  # A damaged runs.csv is no fault of the design.
        row = run_beside(arguments.design).row
        if row.get("metric") == "availability":
            keys = {name: row[one.key] for name, one in _KEYS.items() if one.key in row}
    flags = {name: getattr(arguments, name) for name in _KEYS}
    return Availability(**keys | {name: v for name, v in flags.items() if v is not None})


def print_availability(
    verification: Verification, metric: Availability, arguments: Namespace
) -> None:
    """Print the figures of a sound design, or why it has none."""
    network = verification.design.network
    try:
        metric.check(network)
    except NoLengthsError:
        print("There is no availability, because it needs the length of every span.")
        return
    lacking = "There is no availability"
    if not arguments.demands:  # Those are not the ones that the run would route.
        verification = with_routes(
            verification, arguments.design, lacking, print, arguments.config_dir
        )
    elif not verification.design.has_routes:
        print(f"{lacking}, because the routes of these demands are unknown.")
    if not verification.design.lightpaths or not (routes := metric.worst_first(verification)):
        return
    summary = metric.summary(network, routes)
    mean, worst, minutes = summary.values.values()
    print(
        f"Unavailability: mean {mean:.3e}, worst route {worst:.3e}. Downtime: {minutes:,.2f} "
        f"minutes a year, with {metric.cuts_per_1000km_year:g} cuts a year on 1,000 km and repairs "
        f"of {metric.repair_h:g} h."
    )
    if summary.note:
        print(summary.note, file=sys.stderr)
    print("Worst routes:")
    for route, units, figure in routes[:_ROUTES_SHOWN]:
        downtime = f"{figure * MINUTES_A_YEAR:,.2f} minutes a year"
        print(f"  {arrows(route)}: {figure:.3e} ({downtime}), {counted(units, 'lightpath')}")
