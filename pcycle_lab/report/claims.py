"""The letter's eight claims as checks on saved rows.

The letter's own figures come from ``published``. The constants put numbers on its words, and none
depends on the rows.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from pcycle_lab.report import labels, letter, stats
from pcycle_lab.report.cells import NETWORK_KEY, Cell, has_design
from pcycle_lab.report.letter import METHODS, PATTERNS, PRESELECTION, READINGS
from pcycle_lab.report.verdicts import FEWEST_SEEDS, Band, Check, Claim

JUDGED_FROM_KM = 4000
"""The letter always has 500 cycles to preselect from, which on COST239 takes this limit."""
SLIGHTLY_POINTS = 5.4
"""The largest lead of preselection over ER in the letter's Table II, which it calls slight."""
ABOUT = 1 / 3
TREND_FACTOR, MUCH_FASTER = 2, 10

_LIMIT = "max_length_km"
_ABOVE_ER, _BELOW_ER = "preselection − ER", "ER − preselection"

Case = Mapping[str, Any]
Published = Mapping[str, Any]


@dataclass(frozen=True)
class _Judge:
    """Makes checks from the cells in the letter's setting. ``cases`` are limits or networks."""

    cells: Sequence[Cell]
    cases: Mapping[str, Case]
    directed: bool = False
    optimum: str = "ilp"
    """The method that stands for the optimum."""

    def compare(
        self, check: Check, ours: tuple[str, Case], base: tuple[str, Case], *, strict: bool = True
    ) -> Check:
        """``check`` with ``ours`` set against ``base``, each a method and its case.

        If ``strict``, a preselection that keeps every candidate is no test of preselection.
        """
        one, other = (letter.find(self.cells, at, name, self.directed) for name, at in (ours, base))
        if isinstance(one, str) or isinstance(other, str):
            return replace(check, obstacle=one if isinstance(one, str) else str(other))
        if {**one.instance, _LIMIT: None} != {**other.instance, _LIMIT: None}:
            return replace(check, obstacle="the two sides were run on different problems")
        if check.is_ratio:
            found = stats.ratio(one, other, "solve_s")
        else:
            found = stats.difference(one, other, "redundancy")
            check = replace(check, slack=(_slack(one, other), _slack(other, one)))
        full_ilp = strict and (letter.keeps_all(one) or letter.keeps_all(other))
        sides = [side for side in (one, other) if not all(map(has_design, side.runs.values()))]
        obstacle = ""
        if sides and found.used < FEWEST_SEEDS:
            names = labels.listed(_named(side["method"]) for side in sides)
            obstacle = f"{names} gave a design on too few seeds"
        return replace(check, found=found, full_ilp=full_ilp, obstacle=obstacle)

    def differences(
        self, pattern: str, methods: Sequence[tuple[str, str]], topic: str, band: Band
    ) -> list[Check]:
        checks = []
        for label, case in self.cases.items():
            at = {**case, "traffic": pattern}
            for ours, base in methods:
                check = Check(label, f"{_named(ours)} − {_named(base)}, {pattern}", topic, band)
                checks.append(self.compare(check, (ours, at), (base, at)))
        return checks

    def across_limits(self, check: Check, method: str, pattern: str) -> Check:
        """``check`` with the loosest limit set against the tightest."""
        if len(self.cases) < 2:
            return replace(check, obstacle="a trend needs two limits")
        first, *_, last = ({**case, "traffic": pattern} for case in self.cases.values())
        return self.compare(check, (method, last), (method, first), strict=check.is_ratio)

    def each_reading(self, checks: Callable[[_Judge], list[Check]]) -> dict[str, list[Check]]:
        return {name: checks(self._reading(flag)) for flag, name in READINGS.items()}

    def _reading(self, directed: bool) -> _Judge:
        """A reading is judged at the length limits where it was run, if there are any."""
        ran = {cell[_LIMIT] for cell in self.cells if cell["method.directed"] == directed}
        cases = {name: case for name, case in self.cases.items() if case.get(_LIMIT) in ran}
        return replace(self, directed=directed, cases=cases or self.cases)


def _named(method: str) -> str:
    return labels.value_text("method", method)


def _slack(cell: Cell, other: Cell) -> float:
    """The points by which the optimum can lie below ``cell``, on the seeds that are compared."""
    runs = [cell.runs[seed] for seed in stats.values_of(other, "redundancy") if seed in cell.runs]
    points = [stats.unproved_points(run) for run in runs if has_design(run)]
    return sum(points) / max(len(points), 1)


def fig2_cells(cells: Sequence[Cell]) -> list[Cell]:
    """The runs that claims 1 to 5 are about."""
    return [
        cell
        for cell in filter(letter.in_setting, cells)
        if cell[NETWORK_KEY] == "cost239" and cell["max_hops"] is None
    ]


def table2_cells(cells: Sequence[Cell], optimum: str = "ilp") -> list[Cell]:
    """The runs that claims 6 to 8 are about, on whichever network."""
    unlimited = (cell for cell in cells if cell[_LIMIT] is None and cell["max_hops"] is None)
    return [cell for cell in unlimited if letter.in_setting(cell, optimum)]


def fig2_claims(cells: Sequence[Cell], published: Published) -> list[Claim]:
    judged = fig2_cells(cells)
    limits = sorted({cell[_LIMIT] or math.inf for cell in judged})
    cases = {
        "no limit" if km == math.inf else f"{km:,g} km": {_LIMIT: None if km == math.inf else km}
        for km in limits
        if km >= JUDGED_FROM_KM
    }
    judge = _Judge(judged, cases or {"no limit": {_LIMIT: None}})
    most = letter.figure(published, "er_above_optimum_max")
    above_ilp, above_er = _preselection_figures(published)
    where = f"at each limit that was run, from {JUDGED_FROM_KM:,} km on"
    bands = [Band(points * (1 - ABOUT), points * (1 + ABOUT)) for points in (above_ilp, above_er)]
    return [
        Claim(
            1,
            f"ER is within {most:g} points of the optimum at every limit, for both patterns.",
            f"ER − ILP is at most {most:g} points, for each pattern {where}.",
            {"": _er_above_ilp(judge, Band(high=most))},
        ),
        _slightly_better(2, judge, where),
        Claim(
            3,
            f"Centralized: preselection is about {above_ilp:g} points above the optimum and "
            f"{above_er:g} above ER.",
            f"TS and AE are each {_span(bands[0])} points above the ILP and {_span(bands[1])} "
            f"above ER, {where}. That is within a third of the letter's figures.",
            judge.each_reading(lambda judge: _preselection_behind(judge, *bands)),
        ),
        Claim(
            4,
            "Redundancy falls as the limit grows, for every method.",
            "For each method and pattern, redundancy is lower at the loosest limit than at the "
            f"tightest from {JUDGED_FROM_KM:,} km on, and no step from one limit to the next is a "
            "rise whose whole interval is above 0.",
            judge.each_reading(_falling),
        ),
        _times(judge, letter.figure(published, "distributed_time_s")),
    ]


def table2_claims(
    cells: Sequence[Cell], networks: Mapping[str, Case], published: Published, optimum: str = "ilp"
) -> list[Claim]:
    """Claims 6 to 8 on each of ``networks``, given by label and settings."""
    judge = _Judge(table2_cells(cells, optimum), networks, optimum=optimum)
    er = Band(*letter.figure(published, "er_above_optimum"))
    above_ilp, above_er = (Band(*ends) for ends in _preselection_figures(published))
    return [
        Claim(
            6,
            f"ER is {_span(er)} points above the optimum, for both patterns.",
            f"ER − {_named(optimum)} is {_span(er)} points, for each pattern on each network. "
            "A smaller difference misses the range too.",
            {"": _er_above_ilp(judge, er)},
        ),
        _slightly_better(7, judge, "on each network"),
        Claim(
            8,
            f"Centralized: preselection is {_span(above_ilp)} points above the optimum and "
            f"{_span(above_er)} above ER.",
            "TS and AE are each within both ranges, on each network.",
            judge.each_reading(lambda judge: _preselection_behind(judge, above_ilp, above_er)),
        ),
    ]


def _preselection_figures(published: Published) -> list[Any]:
    keys = ("centralized_preselection_above_optimum", "centralized_preselection_above_er")
    return [letter.figure(published, key) for key in keys]


def _span(band: Band) -> str:
    return f"{band.low:.3g} to {band.high:.3g}"


def _er_above_ilp(judge: _Judge, band: Band) -> list[Check]:
    pairs, topic = [("er", judge.optimum)], f"ER − {_named(judge.optimum)}"
    return [
        check
        for pattern in PATTERNS
        for check in judge.differences(pattern, pairs, f"{topic}, {pattern}", band)
    ]


def _slightly_better(number: int, judge: _Judge, where: str) -> Claim:
    pairs, band = [("er", method) for method in PRESELECTION], Band(0, SLIGHTLY_POINTS)
    return Claim(
        number,
        "Distributed: preselection is slightly better than ER.",
        f"ER − TS and ER − AE are above 0 and at most {SLIGHTLY_POINTS:g} points, {where}. That "
        "is the largest such lead in the letter's Table II.",
        judge.each_reading(lambda one: one.differences("distributed", pairs, _BELOW_ER, band)),
    )


def _preselection_behind(judge: _Judge, above_ilp: Band, above_er: Band) -> list[Check]:
    exact = judge.optimum, f"preselection − {_named(judge.optimum)}", above_ilp
    return [
        check
        for base, topic, band in (exact, ("er", _ABOVE_ER, above_er))
        for check in judge.differences(
            "centralized", [(m, base) for m in PRESELECTION], topic, band
        )
    ]


def _falling(judge: _Judge) -> list[Check]:
    names, checks = list(judge.cases), []
    for method in METHODS:
        for pattern in PATTERNS:
            name = f"{names[-1]} − {names[0]}, {pattern}"
            check = Check(method.upper(), name, f"change, {pattern}", Band(high=0))
            rises = []
            for ends in pairwise(names):
                step = replace(judge, cases={end: judge.cases[end] for end in ends})
                found = step.across_limits(check, method, pattern).found
                if found and found.used >= FEWEST_SEEDS and found.low in Band(low=0):
                    rises.append(f"by {labels.estimate_text(found, 1)} from {' to '.join(ends)}")
            objection = f"{method.upper()}, {pattern}, rises {labels.listed(rises)}" * bool(rises)
            checks.append(replace(judge.across_limits(check, method, pattern), objection=objection))
    return checks


def _times(judge: _Judge, seconds: Mapping[str, Sequence[float]]) -> Claim:
    ilp, er, preselection = (letter.figure(seconds, key) for key in ("ilp", "er", "preselection"))
    ranges = [
        f"{name} {ends[0]:g} to {ends[1]:g} s ({ends[1] / ends[0]:.3g}×)"
        for name, ends in (("ILP", ilp), ("ER", er), ("preselection", preselection))
    ]
    return Claim(
        5,
        f"As the limit grows, solve time goes: {', '.join(ranges)}. So the ILP takes "
        f"{ilp[0] / er[0]:.3g} to {ilp[1] / er[1]:.3g} times as long as ER. These are for "
        "distributed traffic, and centralized is similar.",
        "Ratios are judged, not seconds. For each pattern, between the tightest limit from "
        f"{JUDGED_FROM_KM:,} km on and the loosest, the times of ILP and ER grow at least "
        f"{TREND_FACTOR} times, and those of TS and AE stay within a factor of {TREND_FACTOR}, "
        "with no limit between whose whole interval is outside it. At "
        f"both ends the ILP takes at least {MUCH_FASTER} times as long as ER.",
        judge.each_reading(_time_checks),
    )


def _time_checks(judge: _Judge) -> list[Check]:
    names, checks = list(judge.cases), []
    for pattern in PATTERNS:
        for method in METHODS:
            steady = method in PRESELECTION
            check = Check(
                f"{method.upper()}, {names[-1]} / {names[0]}",
                pattern,
                f"{'preselection' if steady else method.upper()} growth",
                Band(1 / TREND_FACTOR, TREND_FACTOR) if steady else Band(low=TREND_FACTOR),
                is_ratio=True,
            )
            objection = _strays(judge, check, method, pattern) if steady else ""
            checks.append(replace(judge.across_limits(check, method, pattern), objection=objection))
        for name in dict.fromkeys([names[0], names[-1]]):
            at, band = {**judge.cases[name], "traffic": pattern}, Band(low=MUCH_FASTER)
            check = Check(f"ILP / ER, {name}", pattern, "ILP / ER", band, is_ratio=True)
            checks.append(judge.compare(check, ("ilp", at), ("er", at)))
    return checks


def _strays(judge: _Judge, check: Check, method: str, pattern: str) -> str:
    """The letter's time is the same throughout, so the limits between the ends count too."""
    first, *later = judge.cases
    strays = []
    for name in later[:-1]:
        step = replace(judge, cases={end: judge.cases[end] for end in (first, name)})
        found = step.across_limits(check, method, pattern).found
        outside = found and (found.low > check.band.high or found.high < check.band.low)
        if found and found.used >= FEWEST_SEEDS and outside:
            strays.append(f"{found.mean:.2g}× at {name}")
    where = f"{method.upper()}, {pattern}, takes {labels.listed(strays)}"
    return f"{where}, against its time at {first}" if strays else ""
