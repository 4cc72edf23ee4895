"""``report.md``: the letter's claims, its figure and table, then a link to each experiment."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from pcycle_lab.errors import counted
from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.document.pages import (
    FRONT_PAGE,
    METHOD_PAGE,
    Summary,
    page_name,
    read_summary,
    write_summary,
)
from pcycle_lab.report.document.section import link
from pcycle_lab.report.text.escaping import for_markdown

_IN_FRONT = ("fig2", "table2")
"""The experiments whose verdicts open the report. Others judge the same claims on other runs."""

_TITLE = "# p-Cycle design: results"
_TERMS = """\
[The letter](https://doi.org/10.1109/LCOMM.2004.832772), by Zhang, Zhong and Mukherjee (2004),
compares ways to place p-cycles by their redundancy: spare capacity over working capacity. **ER** is
its greedy heuristic, which keeps taking the cycle with the best efficiency ratio. **ILP** is the
optimum over all cycles. **TS** and **AE** are the optimum over cycles that are preselected by
topological score or by a priori efficiency. Differences are in percentage points."""

# Version 0.1 kept every experiment in report.md, between these comments and under its title.
_OLD_SECTION = re.compile(  # Matches "<!-- experiment a -->\n## Title\ntext\n<!-- end a -->"
    r"^<!-- experiment (?P<name>\S+) -->\s+## (?P<title>[^\n]*)\n(?P<text>.*?)^<!-- end \1 -->$",
    re.MULTILINE | re.DOTALL,
)


def write_front_page(out: Path, order: Sequence[str] = ()) -> Path:
    """Write the report of every experiment in ``out``, with those named in ``order`` first."""
    _move_old_sections_to_pages(out)
    names = dict.fromkeys([*order, *sorted(path.name for path in out.iterdir())])
    summaries = {name: found for name in names if (found := read_summary(out / name))}
    in_front = {name: summaries[name] for name in _IN_FRONT if name in summaries}
    parts = [
        _TITLE,
        *_warnings(summaries),
        " ".join(for_markdown(one.headline) for one in summaries.values() if one.headline),
        _TERMS if in_front else "",
        *_claims(in_front),
        *(summary.front for summary in in_front.values()),
        _contents(summaries),
    ]
    write_file(out / METHOD_PAGE, Path(__file__).with_name(METHOD_PAGE).read_text("utf-8"))
    write_file(out / FRONT_PAGE, "\n".join(f"{part.strip()}\n" for part in parts if part))
    return out / FRONT_PAGE


def _warnings(summaries: Mapping[str, Summary]) -> list[str]:
    return [
        f"**Do not publish the redundancies of {link(name, page_name(name))}.** Their proofs have "
        f"{counted(len(summary.faults), 'fault')}, which its page lists."
        for name, summary in summaries.items()
        if summary.faults
    ]


def _claims(in_front: Mapping[str, Summary]) -> list[str]:
    rows, sources = [], []
    for name, summary in in_front.items():
        for claim in summary.claims:
            number, statement, ours, verdict = map(for_markdown, claim)
            rows.append(f"| {number} | {statement} | {ours} | **{verdict}** |")
        if summary.claims:
            numbers = f"{summary.claims[0][0]} to {summary.claims[-1][0]}"
            sources.append(link(f"claims {numbers}", f"{name}-checks.md"))
    if not rows:
        return []
    header = ["| | The letter | We find | Verdict |", "| --- | --- | --- | --- |"]
    return ["\n".join([*header, *rows]), f"The rules and checks: {' and '.join(sources)}."]


def _contents(summaries: Mapping[str, Summary]) -> str:
    lines = [
        f"- {link(summary.title, page_name(name))}. {for_markdown(summary.finding)}".strip()
        for name, summary in summaries.items()
    ]
    return "\n".join(["## Pages", "", f"- {link('How to read this report', METHOD_PAGE)}.", *lines])


def _move_old_sections_to_pages(out: Path) -> None:
    """Keep the experiments of an older report, until they are run again."""
    report = out / FRONT_PAGE
    text = report.read_text("utf-8", errors="replace") if report.is_file() else ""
    folders = {path.name: path for path in out.iterdir() if path.is_dir()}
    for old in _OLD_SECTION.finditer(text):
        folder = folders.get(old["name"])
        if folder and not read_summary(folder):
            write_file(out / page_name(folder.name), f"# {old['title']}\n{old['text']}")
            # Matches "\\*"
            write_summary(folder, Summary(title=re.sub(r"\\(.)", r"\1", old["title"])))
