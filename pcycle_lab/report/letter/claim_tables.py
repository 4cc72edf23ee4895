"""Judged claims in the report: one line each, and a page of their rules and checks."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pcycle_lab.errors import counted
from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.analysis.stats import Estimate, estimate
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter.setting import FULL_ILP
from pcycle_lab.report.letter.verdicts import UNTESTED, Check, Claim, verdict
from pcycle_lab.report.tables.records import Record, estimate_fields, records_csv
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels

_OUTCOMES = {True: "met", False: "missed", None: "not made"}
_SIGNS = {True: "✓", False: "✗", None: "(not judged)"}


def show_claims(pages: Pages, claims: Sequence[Claim]) -> None:
    """Put the verdicts on the main page, and the checks on theirs and in ``claims.csv``."""
    body = []
    for claim in claims:
        lines = {
            reading: [
                str(claim.number),
                claim.statement,
                finding(claim, checks),
                judged(claim, checks),
            ]
            for reading, checks in claim.readings.items()
        }
        pages.claims.append(next(iter(lines.values())))
        for place, (reading, (number, statement, *ours)) in enumerate(lines.items()):
            body.append([number, "" if place else statement, reading or "any", *ours])
    header = ["Claim", "The letter", "Preselecting", "We find", "Verdict"]
    pages.main.heading("The claims")
    pages.main.table(ResultTable("", header, body, len(header)))
    pages.main.link_to_page("The rule and the checks of each claim", pages.checks_name)

    pages.checks.heading(f"Checks. {pages.title}", level=1)
    path = pages.folder / "claims.csv"
    write_file(path, records_csv(record for claim in claims for record in _records(claim)))
    pages.checks.links("Differences are in points. Every check as", [path])
    for claim in claims:
        _show_checks(pages.checks, claim)


def verdicts_text(claims: Sequence[Claim]) -> str:
    """Such as "claim 6 holds in part and claim 7 holds", under each claim's main reading."""
    return labels.listed(
        f"claim {claim.number} {claim.verdict_text(claim.main_checks)}" for claim in claims
    )


def finding(claim: Claim, checks: Sequence[Check]) -> str:
    """The claim's finding, with the lowest and highest mean of each topic filled in."""
    by_topic = defaultdict(list)
    for check in checks:
        if check.found and check.found.used and not check.full_ilp:
            by_topic[check.topic].append(check)
    if not by_topic:
        return labels.NOTHING
    ends = {topic: extremes(same) for topic, same in by_topic.items()}
    return claim.finding.format_map(defaultdict(lambda: labels.NOTHING, ends))


def extremes(checks: Sequence[Check]) -> str:
    """The lowest and the highest mean that the checks found. A ratio may be only a bound."""
    found = sorted((check.found for check in checks if check.found), key=lambda one: one.value)
    if checks[0].is_ratio:
        texts = [_factor(end) for end in (found[0], found[-1])]
    else:
        texts = [estimates.number(end.value, 1) for end in (found[0], found[-1])]
    text = " to ".join(dict.fromkeys(texts))
    shows_a_bound = any(end.at_least != end.at_most for end in (found[0], found[-1]))
    unsaid = any(one.stopped for one in found) and not shows_a_bound
    return f"{text} (some runs timed out)" if unsaid else text


def _factor(found: Estimate) -> str:
    """A ratio to two significant digits."""
    step = 10 ** max(0, math.floor(math.log10(found.value)) - 1)
    scaled = replace(found, value=found.value / step)
    text = estimates.value_text(scaled, estimates.decimals_for(scaled.value, digits=2))
    sign, _, digits = text.rpartition(" ")
    return f"{sign} {float(digits) * step:,.12g}×".strip()


def judged(claim: Claim, checks: Sequence[Check]) -> str:
    """The verdict, with the count of the checks that were met."""
    if verdict(checks) == UNTESTED:
        return UNTESTED
    met = sum(check.met is True for check in checks)
    return f"{claim.verdict_text(checks)} ({met} of {len(checks)} checks met)"


def _show_checks(section: Section, claim: Claim) -> None:
    section.heading(f"Claim {claim.number}")
    section.say(claim.statement, lead="The letter:")
    section.say(claim.rule, lead="Rule:")
    for reading, checks in claim.readings.items():
        lead = f"Verdict with {reading}:" if reading else "Verdict:"
        section.say(f"{claim.verdict_text(checks)} ({_tally(checks)}).", lead=lead)
        if any(check.found for check in checks):
            section.table(_grid(checks))
        section.bullets(_explanations(checks))


def _tally(checks: Sequence[Check]) -> str:
    counts = Counter(check.met for check in checks)
    text = ", ".join(f"{counts[met]} {word}" for met, word in _OUTCOMES.items() if counts[met])
    if close := sum(check.close for check in checks):
        text += f"; {counted(close, 'close call')}"
    return text


def _grid(checks: Sequence[Check]) -> ResultTable:
    entries = {(check.case, check.name): _entry(check) for check in checks}
    cases = dict.fromkeys(check.case for check in checks)
    names = dict.fromkeys(check.name for check in checks)
    body = [[case, *(entries[case, name] for name in names)] for case in cases]
    return ResultTable("", ["Case", *names], body, 1)


def _entry(check: Check) -> str:
    if check.found is None:
        return labels.NOTHING
    found = check.found
    text = estimates.ratio_text(found) if check.is_ratio else estimates.estimate_text(found, 1)
    if check.full_ilp:
        text += FULL_ILP.symbol
    return f"{text} {_SIGNS[check.met]}{'?' if check.close else ''}"


def _explanations(checks: Sequence[Check]) -> list[str]:
    not_made = defaultdict(list)
    for check in checks:
        if check.met is None:
            not_made[check.why_not_made].append(check)
    lines = []
    for reason, same in not_made.items():
        cases = labels.listed(check.case for check in same)
        where = f" for {cases}" if len(same) < len(checks) else ""
        lines.append(f"{counted(len(same), 'check')} cannot be made{where}: {reason}.")
    return lines + [f"{check.objection}." for check in checks if check.objection]


def _records(claim: Claim) -> list[Record]:
    return [
        {"claim": claim.number, "reading": reading, "verdict": verdict(checks)}
        | {"qualifier": claim.qualifier, **_fields(check)}
        for reading, checks in claim.readings.items()
        for check in checks
    ]


def _fields(check: Check) -> Record:
    ends = {"rule_low": check.band.low, "rule_high": check.band.high}
    return {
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
