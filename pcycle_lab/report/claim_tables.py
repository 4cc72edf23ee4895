"""Judged claims in the report: the verdicts at a glance, then each claim's rule and checks."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pcycle_lab.atomic import write_atomically
from pcycle_lab.report import labels
from pcycle_lab.report.section import Section
from pcycle_lab.report.stats import Estimate, estimate
from pcycle_lab.report.tables import Table, estimate_fields, records_csv
from pcycle_lab.report.verdicts import Check, Claim, verdict

_OUTCOMES = {True: "met", False: "missed", None: "not made"}


def show_verdicts(section: Section, claims: Sequence[Claim]) -> None:
    body = [
        [
            str(claim.number),
            claim.statement if place == 0 else "",
            reading or "either",
            _extremes(checks),
            verdict(checks),
            _tally(checks),
        ]
        for claim in claims
        for place, (reading, checks) in enumerate(claim.readings.items())
    ]
    header = ["Claim", "The letter", "Reading", "Ours, lowest to highest", "Verdict", "Checks"]
    section.table(Table("", header, body, len(header)))
    records = [
        _record(claim, reading, check)
        for claim in claims
        for reading, checks in claim.readings.items()
        for check in checks
    ]
    path = section.folder / "claims.csv"
    write_atomically(path, records_csv(records))
    section.links("Differences are in points. Every check as", [path])


def show_checks(section: Section, claims: Sequence[Claim]) -> None:
    for claim in claims:
        section.heading(f"Claim {claim.number}")
        section.say(claim.statement, lead="The letter:")
        section.say(claim.rule, lead="Rule:")
        for reading, checks in claim.readings.items():
            lead = f"Verdict with {reading}:" if reading else "Verdict:"
            section.say(f"{verdict(checks)} ({_tally(checks)}).", lead=lead)
            if any(check.found for check in checks):
                section.table(_grid(checks))
            section.bullets(_explanations(checks))


def _tally(checks: Sequence[Check]) -> str:
    counts = Counter(check.met for check in checks)
    parts = [f"{counts[met]} {word}" for met, word in _OUTCOMES.items() if counts[met]]
    close = sum(check.close for check in checks)
    return ", ".join(parts) + f"; {labels.counted(close, 'close call')}" * bool(close)


def _text(check: Check, found: Estimate) -> str:
    return labels.ratio_text(found) if check.is_ratio else labels.estimate_text(found, 1)


def _extremes(checks: Sequence[Check]) -> str:
    topics: dict[str, list[tuple[float, str]]] = {}
    for check in checks:
        if check.found and check.met is not None:
            topics.setdefault(check.topic, []).append((check.found.mean, _text(check, check.found)))
    ranges = (
        f"{topic}: {' to '.join(dict.fromkeys([min(values)[1], max(values)[1]]))}"
        for topic, values in topics.items()
    )
    return "; ".join(ranges) or labels.NOTHING


def _grid(checks: Sequence[Check]) -> Table:
    entries = {(check.case, check.name): _entry(check) for check in checks}
    cases, names = (list(dict.fromkeys(part)) for part in zip(*entries, strict=True))
    body = [[case, *(entries[case, name] for name in names)] for case in cases]
    return Table("", ["Case", *names], body, 1)


def _entry(check: Check) -> str:
    if check.found is None:
        return labels.NOTHING
    mark = {True: "✓", False: "✗", None: "(not judged)"}[check.met] + "?" * check.close
    return f"{_text(check, check.found)}{labels.FULL_ILP * check.full_ilp} {mark}"


def _explanations(checks: Sequence[Check]) -> list[str]:
    stopped: dict[str, list[Check]] = {}
    for check in checks:
        if check.met is None:
            stopped.setdefault(check.why_not_made, []).append(check)
    lines = []
    for reason, group in stopped.items():
        where = f" for {labels.listed(check.case for check in group)}" * (len(group) < len(checks))
        lines.append(f"{labels.counted(len(group), 'check')} cannot be made{where}: {reason}.")
    return lines + [f"{check.objection}." for check in checks if check.objection]


def _record(claim: Claim, reading: str, check: Check) -> dict[str, Any]:
    ends = {"rule_low": check.band.low, "rule_high": check.band.high}
    return {
        "claim": claim.number,
        "reading": reading,
        "verdict": verdict(claim.readings[reading]),
        "case": check.case,
        "comparison": check.name,
        "unit": "ratio" if check.is_ratio else "points",
        **estimate_fields("ours", check.found or estimate([], 0)),
        "seeds": check.found.asked if check.found else 0,
        **{name: round(end, 9) if math.isfinite(end) else None for name, end in ends.items()},
        "outcome": _OUTCOMES[check.met],
        "close_call": check.close,
        "note": check.why_not_made or check.objection,
    }
