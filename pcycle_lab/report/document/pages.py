"""One experiment's pages, and the summary of them that the front page is made from.

The summary is kept in the experiment's folder, so that running one experiment again leaves the
others in the report.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.document.section import Section

FRONT_PAGE, METHOD_PAGE = "report.md", "method.md"
_SUMMARY_FILE = "summary.json"


@dataclass(frozen=True)
class Summary:
    """What the front page shows of an experiment.

    Attributes:
        finding: What it found, in a sentence or two.
        claims: For each claim judged: its number, the letter's words, our figure and the verdict.
        front: Its main figure or table, as Markdown.
        faults: Each proof that ended unproved, or that another run contradicts.
        headline: For one of the letter's own, the sentence that says whether it is reproduced.
    """

    title: str
    finding: str = ""
    claims: list[list[str]] = field(default_factory=list)
    front: str = ""
    faults: list[str] = field(default_factory=list)
    headline: str = ""


class Pages:
    """What an experiment writes: its ``main`` page, its ``checks`` and a part of the ``front``."""

    def __init__(self, folder: Path, title: str) -> None:
        self.folder, self.title = folder, title
        self.main, self.checks, self.front = Section(folder), Section(folder), Section(folder)
        self.finding = self.headline = ""
        self.claims: list[list[str]] = []
        self.faults: list[str] = []
        self.main.heading(title, level=1)

    @property
    def main_name(self) -> str:
        """The file of the main page."""
        return page_name(self.folder.name)

    @property
    def checks_name(self) -> str:
        """The file of the page that has each claim's rule and checks."""
        return f"{self.folder.name}-checks.md"

    def conclude(self, *sentences: str) -> None:
        """State the finding, here and on the front page."""
        self.finding = " ".join(sentences)
        self.main.say(self.finding)

    def write(self) -> Summary:
        """Write the pages beside the folder, and the summary in it."""
        out = self.folder.parent
        way_back = f"\nBack to the [report]({FRONT_PAGE}). [How to read it]({METHOD_PAGE}).\n"
        write_file(out / self.main_name, self.main.markdown() + way_back)
        if checks := self.checks.markdown():
            write_file(out / self.checks_name, checks + way_back)
        summary = Summary(
            self.title, self.finding, self.claims, self.front.markdown(), self.faults, self.headline
        )
        write_summary(self.folder, summary)
        return summary


def page_name(experiment: str) -> str:
    """The file of an experiment's main page, which never takes the place of another page."""
    name = f"{experiment}.md"
    is_taken = name.lower() in (FRONT_PAGE, METHOD_PAGE, "readme.md") or name.endswith("-checks.md")
    return f"{experiment}-experiment.md" if is_taken else name


def write_summary(folder: Path, summary: Summary) -> None:
    """Keep a summary in its experiment's folder, as JSON."""
    text = json.dumps(asdict(summary), indent=1, ensure_ascii=False)
    write_file(folder / _SUMMARY_FILE, text + "\n")


def read_summary(folder: Path) -> Summary | None:
    """The summary in ``folder``, or None if there is none that we wrote."""
    try:
        summary = Summary(**json.loads((folder / _SUMMARY_FILE).read_text("utf-8")))
        texts = [summary.title, summary.finding, summary.front, summary.headline, *summary.faults]
        for number, statement, ours, verdict in summary.claims:
            texts += [number, statement, ours, verdict]
    except (OSError, ValueError, TypeError):
        return None
    return summary if all(isinstance(text, str) for text in texts) else None
