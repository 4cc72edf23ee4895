"""The rules of the letter's eight claims.

The letter's own figures come from ``published``. The constants put numbers on its words, and none
depends on the rows.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from pcycle_lab.report.analysis.cells import Cell
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.judge import LIMIT, Case, Judge
from pcycle_lab.report.letter.setting import (
    METHODS,
    PATTERNS,
    PRESELECTION,
    Published,
    published_value,
)
from pcycle_lab.report.letter.verdicts import (
    FEWEST_SEEDS,
    IN_DIRECTION,
    ON_STAND_INS,
    Band,
    Check,
    Claim,
)
from pcycle_lab.report.text import estimates, labels

JUDGED_FROM_KM = 4000
"""The letter always has 500 cycles to preselect from, which on COST239 takes this limit."""
SLIGHTLY_POINTS = 5.4
"""The largest lead of preselection over ER in the letter's Table II, which it calls slight."""
ABOUT = 1 / 3
"""The share of a figure by which ours may differ and still be "about" it."""
TREND_FACTOR = 2
"""A time that changes by this factor has grown, and one that stays within it is steady."""
MUCH_FASTER = 10

_AT_EACH_LIMIT = f"at each limit that was run, from {JUDGED_FROM_KM:,} km on"
_ER_ABOVE = "{distributed} points above (distributed), {centralized} (centralized)"
_PRESELECTION_ABOVE = "{above_optimum} above the optimum, {above_er} above ER"


def fig2_claims(
    redundancies: Sequence[Cell], times: Sequence[Cell], published: Published
) -> list[Claim]:
    """Claims 1 to 4 on the cells of ``redundancies``, and claim 5 on those of ``times``."""
    judge = _judge_of_limits(redundancies)
    most = published_value(published, "er_above_optimum_max")
    return [
        Claim(
            1,
            f"On COST239, ER is within {most:g} points of the optimum at every limit.",
            f"ER − ILP is at most {most:g} points, for each pattern {_AT_EACH_LIMIT}.",
            f"From {JUDGED_FROM_KM:,} km on, {_ER_ABOVE}",
            {"": _er_above_ilp(judge, Band(high=most))},
        ),
        _slightly_better(2, judge, "On COST239", _AT_EACH_LIMIT),
        _about_as_far_behind(judge, published),
        Claim(
            4,
            "Redundancy falls as the limit grows, for every method.",
            "For each method and pattern, redundancy is lower at the loosest limit than at the "
            f"tightest from {JUDGED_FROM_KM:,} km on, and no step from one limit to the next is a "
            "rise whose whole interval is above 0.",
            "It changes by {distributed} points (distributed), {centralized} (centralized)",
            judge.each_reading(_falling),
        ),
        _solve_times(_judge_of_limits(times), published_value(published, "distributed_time_s")),
    ]


def table2_claims(
    cells: Sequence[Cell], networks: Mapping[str, Case], published: Published
) -> list[Claim]:
    """Claims 6 to 8 on each of ``networks``, given by label and settings."""
    judge = Judge(list(filter(letter.in_table2_setting, cells)), networks)
    er = Band(*published_value(published, "er_above_optimum"))
    above_ilp = Band(*published_value(published, "centralized_preselection_above_optimum"))
    above_er = Band(*published_value(published, "centralized_preselection_above_er"))
    claims = [
        Claim(
            6,
            f"On Net2 to Net4, ER is {er} points above the optimum.",
            f"ER − ILP is {er} points, for each pattern on each network. A smaller difference "
            "misses the range too.",
            _ER_ABOVE,
            {"": _er_above_ilp(judge, er)},
        ),
        _slightly_better(7, judge, "On Net2 to Net4", "on each network"),
        Claim(
            8,
            f"On Net2 to Net4 with centralized traffic, preselection is {above_ilp} points above "
            f"the optimum and {above_er} above ER.",
            "TS and AE are each within both ranges, on each network.",
            _PRESELECTION_ABOVE,
            judge.each_reading(lambda judge: _preselection_behind(judge, above_ilp, above_er)),
        ),
    ]
    # The letter's own networks would have to come from a user's files.
    on_stand_ins = any(cell["network.path"] is None for cell in judge.cells)
    return [replace(claim, qualifier=ON_STAND_INS if on_stand_ins else "") for claim in claims]


def _judge_of_limits(cells: Sequence[Cell]) -> Judge:
    judged = list(filter(letter.in_fig2_setting, cells))
    limits = {cell[LIMIT] for cell in judged if (cell[LIMIT] or math.inf) >= JUDGED_FROM_KM}
    cases = {
        "no limit" if km is None else f"{km:,g} km": {LIMIT: km}
        for km in sorted(limits or [None], key=lambda km: km or math.inf)
    }
    return Judge(judged, cases)


def _er_above_ilp(judge: Judge, band: Band) -> list[Check]:
    return [
        check
        for pattern in PATTERNS
        for check in judge.differences(pattern, [("er", "ilp")], pattern, band)
    ]


def _slightly_better(number: int, judge: Judge, on_networks: str, where: str) -> Claim:
    pairs, band = [("er", method) for method in PRESELECTION], Band(0, SLIGHTLY_POINTS)
    return Claim(
        number,
        f"{on_networks} with distributed traffic, preselection is slightly better than ER.",
        f"ER − TS and ER − AE are above 0 and at most {SLIGHTLY_POINTS:g} points, {where}. That "
        "is the largest such lead in the letter's Table II.",
        "It leads ER by {lead} points",
        judge.each_reading(lambda judge: judge.differences("distributed", pairs, "lead", band)),
    )


def _about_as_far_behind(judge: Judge, published: Published) -> Claim:
    above_ilp = published_value(published, "centralized_preselection_above_optimum")
    above_er = published_value(published, "centralized_preselection_above_er")
    bands = [Band(points * (1 - ABOUT), points * (1 + ABOUT)) for points in (above_ilp, above_er)]
    return Claim(
        3,
        f"On COST239 with centralized traffic, preselection is about {above_ilp:g} points above "
        f"the optimum and {above_er:g} above ER.",
        f"TS and AE are each {bands[0]} points above the ILP and {bands[1]} above ER, "
        f"{_AT_EACH_LIMIT}. That is within a third of the letter's figures.",
        _PRESELECTION_ABOVE,
        judge.each_reading(lambda judge: _preselection_behind(judge, *bands)),
    )


def _preselection_behind(judge: Judge, above_ilp: Band, above_er: Band) -> list[Check]:
    checks = []
    for base, topic, band in (("ilp", "above_optimum", above_ilp), ("er", "above_er", above_er)):
        pairs = [(method, base) for method in PRESELECTION]
        checks += judge.differences("centralized", pairs, topic, band)
    return checks


def _falling(judge: Judge) -> list[Check]:
    limits, checks = list(judge.cases), []
    for method in METHODS:
        for pattern in PATTERNS:
            name = f"{limits[-1]} − {limits[0]}, {pattern}"
            check = Check(method.upper(), name, pattern, Band(high=0))
            made = judge.across_limits(check, method, pattern)
            # This claim is about the limit, so it is also tested where preselection keeps all.
            objection = _rises(judge, check, method, pattern)
            checks.append(replace(made, objection=objection, full_ilp=False))
    return checks


def _rises(judge: Judge, check: Check, method: str, pattern: str) -> str:
    """The steps from one limit to the next at which redundancy clearly rises, if there are any."""
    rises = []
    for tighter, looser in pairwise(judge.cases):
        step = judge.between(tighter, looser).across_limits(check, method, pattern).found
        if step and step.used >= FEWEST_SEEDS and step.low in Band(low=0):
            rises.append(f"by {estimates.estimate_text(step, 1)} from {tighter} to {looser}")
    return f"{method.upper()}, {pattern}, rises {labels.listed(rises)}" if rises else ""


def _solve_times(judge: Judge, seconds: Mapping[str, Sequence[float]]) -> Claim:
    ilp, er, preselection = (published_value(seconds, key) for key in ("ilp", "er", "preselection"))
    growth = [f"{last / first:.2g}×" for first, last in (ilp, er, preselection)]
    speed = f"{ilp[0] / er[0]:.2g}× to {ilp[1] / er[1]:.2g}×"
    quoted = [f"{first:g} to {last:g} s" for first, last in (ilp, er, preselection)]
    return Claim(
        5,
        f"As the limit grows, the time of the ILP grows {growth[0]}, of ER {growth[1]} and of "
        f"preselection {growth[2]}. ER is {speed} as fast as the ILP.",
        f"The letter's times for distributed traffic are {quoted[0]} (ILP), {quoted[1]} (ER) and "
        f"{quoted[2]} (preselection), and it calls those for centralized traffic similar. Ratios "
        "are judged, not seconds, and by their direction, not by the letter's factors. "
        "For each pattern, between the tightest limit from "
        f"{JUDGED_FROM_KM:,} km on and the loosest, the times of ILP and ER grow at least "
        f"{TREND_FACTOR} times, and those of TS and AE stay within a factor of {TREND_FACTOR}, "
        "with no limit between whose whole interval is outside it. At both ends the ILP takes at "
        f"least {MUCH_FASTER} times as long as ER.",
        f"ILP {{ilp}} (letter {growth[0]}), ER {{er}} (letter {growth[1]}), preselection "
        f"{{preselection}} (letter {growth[2]}). ER is {{speed}} as fast (letter {speed})",
        judge.each_reading(_time_checks),
        IN_DIRECTION,
    )


def _time_checks(judge: Judge) -> list[Check]:
    limits, checks = list(judge.cases), []
    for pattern in PATTERNS:
        checks += [_growth(judge, method, pattern) for method in METHODS]
        for limit in dict.fromkeys([limits[0], limits[-1]]):
            at, band = {**judge.cases[limit], "traffic": pattern}, Band(low=MUCH_FASTER)
            check = Check(f"ILP / ER, {limit}", pattern, "speed", band, is_ratio=True)
            checks.append(judge.compare(check, {**at, "method": "ilp"}, {**at, "method": "er"}))
    return checks


def _growth(judge: Judge, method: str, pattern: str) -> Check:
    """A method's time at the loosest limit over its time at the tightest."""
    limits = list(judge.cases)
    case = f"{method.upper()}, {limits[-1]} / {limits[0]}"
    if method not in PRESELECTION:
        check = Check(case, pattern, method, Band(low=TREND_FACTOR), is_ratio=True)
        return judge.across_limits(check, method, pattern)
    steady = Band(1 / TREND_FACTOR, TREND_FACTOR)
    check = Check(case, pattern, "preselection", steady, is_ratio=True)
    objection = _strays(judge, check, method, pattern)
    return replace(judge.across_limits(check, method, pattern), objection=objection)


def _strays(judge: Judge, check: Check, method: str, pattern: str) -> str:
    """The letter's time is the same throughout, so the limits between the ends count too."""
    first, *later = judge.cases
    strays = []
    for limit in later[:-1]:
        ratio = judge.between(first, limit).across_limits(check, method, pattern).found
        if ratio is None or ratio.used < FEWEST_SEEDS:
            continue
        if ratio.low > check.band.high or ratio.high < check.band.low:
            strays.append(f"{estimates.ratio_text(ratio)} at {limit}")
    where = f"{method.upper()}, {pattern}, takes {labels.listed(strays)}"
    return f"{where}, against its time at {first}" if strays else ""
