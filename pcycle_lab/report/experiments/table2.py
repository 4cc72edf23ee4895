"""Table II: redundancy on three more networks beside the published values, and claims 6 to 8."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pcycle_lab.report import claim_tables, claims, comparisons, labels, letter
from pcycle_lab.report.cells import NETWORK_KEY, STAND_INS, Cell, group, select, swept
from pcycle_lab.report.experiments.fig2 import say_scope, show_other_methods
from pcycle_lab.report.section import Section
from pcycle_lab.report.tables import Table

Values = Mapping[str, Mapping[str, Mapping[str, float]]]
"""Published redundancy in %, by pattern, network and method."""


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    values: Values = letter.figure(published, "redundancy")
    networks = {_label(cells, key): {NETWORK_KEY: key} for key in STAND_INS}
    judged = claims.table2_claims(cells, networks, published)
    section.say(
        "The letter gives only the node counts of Net2, Net3 and Net4. A stand-in has that count "
        "but is another network, so its redundancy need not be near the published one. The "
        "verdicts are about the differences between methods on the stand-ins."
    )
    in_scope = [cell for cell in claims.table2_cells(cells) if cell[NETWORK_KEY] in STAND_INS]
    say_scope(section, cells, in_scope, "with no limit on cycles")
    claim_tables.show_verdicts(section, judged)
    if own := letter.of_methods(cells):
        section.heading("Ours beside the published values")
        section.table(side_by_side(own, values), "table2")
    section.say(*_own_differences(values, letter.figure(published, "er_above_optimum")))
    claim_tables.show_checks(section, judged)
    if letter.of_methods(cells, ["colgen"]):
        section.heading("Beyond the letter: column generation")
        section.table(comparisons.colgen_table(cells), "colgen")
    show_other_methods(section, cells)


def side_by_side(cells: Sequence[Cell], values: Values) -> Table:
    """Two columns a network, and one row for each pattern and method."""
    across = ["network", *(name for name in swept(cells) if name.startswith("network."))]
    method = comparisons.method_settings(cells)
    varied = [name for name in comparisons.problem_settings(cells) if name not in across]
    problem = list(dict.fromkeys(["traffic", *varied]))
    networks = group(cells, across)
    quoted = [key for key in networks if networks[key][0][NETWORK_KEY] in STAND_INS]

    def line(ours: Mapping[Any, str], theirs: Mapping[Any, str]) -> list[str]:
        pairs = ([ours[key], theirs.get(key, "")][: 1 + (key in quoted)] for key in networks)
        return [text for pair in pairs for text in pair]

    names = {key: networks[key][0] for key in networks}
    header = line(
        {key: labels.describe(cell.pick(across)) + ", ours" for key, cell in names.items()},
        {key: f"{names[key][NETWORK_KEY].capitalize()}, published" for key in quoted},
    )
    body = []
    for title, column in (("Nodes", "nodes"), ("Spans", "spans"), ("Cycles", "candidates")):
        counts = {key: comparisons.count_range(same, column) for key, same in networks.items()}
        body.append([title, *[""] * len(problem), *line(counts, {})])
    for row in group(cells, [*problem, *method]).values():
        present = {cell.key(across): cell for cell in row}
        body.append(
            [
                *(labels.value_text(name, row[0][name]) for name in problem),
                labels.describe(row[0].pick(method)),
                *line(
                    {key: comparisons.entry(present.get(key), "redundancy") for key in networks},
                    {key: _text(_published(values, present.get(key))) for key in quoted},
                ),
            ]
        )
    records = comparisons.mean_records(cells, "redundancy")
    source = (
        "Published: Table II of Zhang, Zhong and Mukherjee (2004), on the letter's own networks, "
        "not on the stand-ins. It is shown only beside runs in the letter's setting."
    )
    return Table(
        comparisons.titled("Redundancy (%), ours and as published", cells),
        [*map(labels.heading, problem), "Method", *header],
        body,
        len(problem) + 1,
        [*comparisons.mean_notes(cells, "redundancy"), *[source] * bool(quoted)],
        [records[cell] | {"published_redundancy_pct": _published(values, cell)} for cell in cells],
    )


def _label(cells: Sequence[Cell], key: str) -> str:
    names = {cell["network"] for cell in select(cells, {NETWORK_KEY: key})}
    return str(names.pop()) if len(names) == 1 else f"{key.capitalize()} (stand-in)"


def _published(values: Values, cell: Cell | None) -> float | None:
    if cell is None or not claims.table2_cells([cell]):
        return None
    return values.get(cell["traffic"], {}).get(cell[NETWORK_KEY], {}).get(cell["method"])


def _text(value: float | None) -> str:
    return labels.NOTHING if value is None else f"{value:.1f}"


def _own_differences(values: Values, stated: Sequence[float]) -> list[str]:
    """Where the letter's table contradicts the range in its text."""
    sentences = []
    for pattern, networks in values.items():
        gaps = [round(row["er"] - row["ilp"], 1) for row in networks.values()]
        if not all(stated[0] <= gap <= stated[1] for gap in gaps):
            sentences.append(
                f"The published table itself has ER {labels.listed(map(_text, gaps))} points above "
                f"the ILP for {pattern} traffic, against the {stated[0]:g} to {stated[1]:g} of "
                "claim 6."
            )
    return sentences
