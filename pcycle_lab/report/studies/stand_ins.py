"""Table II once more: on named networks too, and under each reading of "500 cycles"."""

from collections.abc import Mapping, Sequence

from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, by_instance, group, sort_key
from pcycle_lab.report.analysis.sweeps import follows, method_settings, problem_settings
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter import claim_tables, claims, remarks
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.draws import CITATION, FOOTNOTES, Draws, PublishedTable, published_for
from pcycle_lab.report.letter.results import SOURCE, Results
from pcycle_lab.report.letter.setting import Reading
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import labels


def render(pages: Pages, results: Results) -> None:
    """Write ``stand_ins``, and put claims 6 to 8 to every stand-in under every reading."""
    cells = results.redundancies()
    networks = {cell["network"]: cell.pick(["network"]) for cell in cells}
    judged = claims.table2_claims(cells, networks, results.published)
    pages.conclude(f"Over all these networks, {claim_tables.verdicts_text(judged)}.")
    pages.main.say(
        "Each named network has the node count of the letter's, and nothing shows that it is the "
        'same network. The letter gives "500 cycles" for COST239 alone, so they are read here as '
        "a share of the cycles, and as a count with and without direction.",
        SOURCE if results.proved else "",
        *remarks.scope(cells, letter.in_table2_setting),
    )
    if cells:
        values = letter.published_value(results.published, "redundancy")
        pages.main.table(_table(cells, values), "stand_ins")
    claim_tables.show_claims(pages, judged)
    remarks.show_other_methods(pages.main, results)


class _Columns:
    """A column for each method. ILP and ER come first, and then TS and AE under each reading."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.readings = letter.readings_in(cells)
        self._method = [n for n in method_settings(cells) if n not in letter.READING_SETTINGS]
        in_order = sorted(cells, key=lambda c: (self._column(c)[0], sort_key(c.key(self._method))))
        self._columns = list(dict.fromkeys(map(self._column, in_order)))
        self.headings = [heading for _, heading in self._columns]

    def filled(self, texts: Mapping[Cell, str], missing: str) -> list[str]:
        """A row with each cell's text in its column, and ``missing`` in the others."""
        by_column = {self._column(cell): text for cell, text in texts.items()}
        return [by_column.get(column, missing) for column in self._columns]

    def _column(self, cell: Cell) -> tuple[int, str]:
        """The number of the cell's reading, or 0 if it has none, and the column's heading."""
        name = labels.describe(cell.pick(self._method))
        if cell["method"] not in letter.PRESELECTION:
            return 0, name
        number = self.readings.index(Reading.of(cell)) + 1
        return number, f"{name} ({number})"


def _table(cells: Sequence[Cell], values: PublishedTable) -> ResultTable:
    """A row for each network, the letter's own below its stand-ins, and a column a method."""
    others = [name for name in problem_settings(cells) if not follows(cells, name, "network")]
    names = list(dict.fromkeys(["traffic", "network", *others]))
    columns = _Columns(cells)
    body = []
    for stand_ins in group(cells, ["traffic", NETWORK_KEY]).values():
        body += [_our_row(rivals, names, columns) for rivals in by_instance(stand_ins)]
        if quoted := _letters_row(stand_ins, values, len(names), columns):
            body.append(quoted)
    means = comparisons.mean_records(cells, "redundancy")
    return ResultTable(
        "Redundancy (%) on every stand-in, under each reading of the preselection.",
        [*map(labels.heading, names), *columns.headings],
        body,
        len(names),
        [
            *(f"({number}) {reading}." for number, reading in enumerate(columns.readings, 1)),
            *comparisons.mean_notes(cells, "redundancy", FOOTNOTES),
            f"Letter: {CITATION} It has one TS and one AE, which stand under every reading.",
        ],
        [means[cell] | _letters_fields(cell, values) for cell in cells],
    )


def _our_row(rivals: Sequence[Cell], names: Sequence[str], columns: _Columns) -> list[str]:
    """The settings ``names`` of one problem, and each method's redundancy on it."""
    entries = {cell: comparisons.entry(cell, "redundancy", FOOTNOTES) for cell in rivals}
    settings = [labels.value_text(name, rivals[0][name]) for name in names]
    return [*settings, *columns.filled(entries, "not run")]


def _letters_row(
    stand_ins: Sequence[Cell], values: PublishedTable, name_count: int, columns: _Columns
) -> list[str] | None:
    """What the letter gives for the network that these stand in for, if it gives anything."""
    quoted = {cell: f"{value:.1f}" for cell in stand_ins if (value := published_for(cell, values))}
    if not quoted:
        return None
    first = stand_ins[0]
    settings = [first["traffic"], f"{first[NETWORK_KEY].capitalize()} in the letter"]
    settings += [""] * (name_count - len(settings))
    return [*settings, *columns.filled(quoted, labels.NOTHING)]


def _letters_fields(cell: Cell, values: PublishedTable) -> dict[str, object]:
    draws = Draws(cell, published_for(cell, values))
    return {
        "published_redundancy_pct": draws.published,
        "published_is": draws.place,
        "calibrated": draws.is_calibrated,
    }
