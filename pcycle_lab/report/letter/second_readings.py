"""Two other scores for ER and AE, reported beside the letter's own. They decide no verdict."""

from collections.abc import Callable, Sequence

from pcycle_lab.report.analysis.cells import Cell, group, sort_key
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import claim_tables
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.verdicts import UNTESTED, Claim, verdict
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import labels

AFTERTHOUGHT = (
    "The second readings were tried after the letter's figures and our first rows were seen. They "
    "replace nothing, and decide no verdict."
)
_SCORES = {
    "er": "Weighted ER counts a protected unit as much as its arc has units left "
    "(method.weighted=true).",
    "ae": "AE per km divides the score by the cycle's length, and not by its hops "
    "(method.score_per=km).",
}


def explanation(second: Sequence[Cell]) -> list[str]:
    """What each second reading that was run is, and that it came afterwards."""
    return [*(_SCORES[name] for name in _SCORES if letter.of_methods(second, [name])), AFTERTHOUGHT]


def beside_the_first(first: Sequence[Cell], second: Sequence[Cell]) -> list[Cell]:
    """The optimum, and both readings of each method that has two, in reading order."""
    methods = ["ilp", *(cell["method"] for cell in second)]
    cells = [*letter.of_methods(first, methods), *second]
    return sorted(cells, key=lambda cell: sort_key(cell.key(cell.settings)))


def show_claims(
    section: Section,
    first: Sequence[Cell],
    second: Sequence[Cell],
    judge: Callable[[Sequence[Cell]], Sequence[Claim]],
) -> None:
    """Show each claim whose figures change if one second reading takes its method's place."""
    as_first = {claim.number: _figures(claim) for claim in judge(first)}
    body = []
    for (method,), cells in group(second, ["method"]).items():
        if method not in letter.SECOND_READINGS:
            continue
        name = labels.describe(cells[0].pick(["method", letter.SECOND_READINGS[method]]))
        others = [cell for cell in first if cell["method"] != method]
        for claim in judge([*others, *map(letter.as_first_reading, cells)]):
            checks = claim.main_checks
            if verdict(checks) != UNTESTED and _figures(claim) != as_first[claim.number]:
                ours = claim_tables.finding(claim, checks), claim_tables.judged(claim, checks)
                body.append([name, str(claim.number), *ours])
    if body:
        header = ["Second reading", "Claim", "We would find", "The same rule would give"]
        section.table(ResultTable("", header, body, len(header)))


def _figures(claim: Claim) -> list[str]:
    return [f"{check.found.value:.9f}" for check in claim.main_checks if check.found]
