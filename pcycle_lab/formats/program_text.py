"""Telling which language a text is written in, to say so when it cannot be read as a table."""

import re

from pcycle_lab.decoding.words import mentions_length
from pcycle_lab.formats.vocabulary import length_name

AMPL = "AMPL or MathProg data"

_SIGNS = {
    # Matches "set NODES := A B;"
    AMPL: r"^[ \t]*(set|param)\b[^\n;]{0,200}(:=|:[ \t]*\S)|^data;",
    # Matches "links = {<1, 2, 80>,"
    "OPL data": r"^[ \t]*\w+[ \t]*=\s{0,80}(#\[|[{\[]\s{0,80}(<|\"[^\n:]{0,80}$))|<[^<>\n]{3,80}>,",
    # Matches "graph net {"
    "a Graphviz drawing": r"^[ \t]*(strict )?(di)?graph\b[^\n{]{0,80}\s?\{",
    # Matches "import networkx"
    "Python code": r"^(import \w|from [\w.]+ import |def \w+\()|\.add_\w*edges?\w*\(",
    # Matches "int n = 11;"
    "C or Java code": r"^#include\b|^[ \t]*(public|static|const|int|double) [^\n]{1,200}[;{]",
    # Matches "n = 11;"
    "MATLAB code": r"^function\b|^[ \t]*\w+(\([\d, :]+\))?[ \t]*=[^\n]{1,2000}(;|\.\.\.)[ \t]*$",
    # Matches "D = [0 80; 80 0]"
    "a MATLAB matrix": r"^[ \t]*\w+[ \t]*=[ \t]*\[[\s\d.,-]{3,2000};",
    # Matches "links = ["
    "program text": r"^[ \t]*[\w.$]+([\[(][\w, ]+[\])])*[ \t]*(:=|=|<-)[ \t]*(\w*[\[({]|\d+;)",
}
# Matches "param length :="
_DECLARATION = re.compile(r"^[ \t]*(?:set|param)\b([^\n#;]{0,200}).*", re.M)
_OTHER_VARIABLE = re.compile(  # Matches "cap = ["
    r"^[ \t]*(caps?|capacity|bw|bandwidth|delay)[ \t]*(=|<-)[ \t]*[\[({]", re.M | re.I
)
_SHORT_FOR_LENGTH = ("d", "l", "w")


def language_of(text: str) -> str | None:
    """What kind of program or model data the text seems to be, if any."""
    start = text[:50_000]
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, start, re.M)), None)


def may_hold_lengths(text: str, language: str) -> bool:
    """Whether the name that a program gives its one table allows the values to be lengths."""
    start = text[:50_000]
    return _declares_lengths(start) if language == AMPL else not _OTHER_VARIABLE.search(start)


def _declares_lengths(text: str) -> bool:
    """Whether the table of AMPL data is named as lengths, as ``param cap`` is not.

    A comment only explains a bare letter, as in ``param d :=  # distance``.
    """
    for declaration in _DECLARATION.finditer(text):
        names = re.findall(r"\w+", declaration[1])  # Matches "param length"
        if any(map(length_name, names)):
            return True
        if names and names[0].lower() in _SHORT_FOR_LENGTH:
            lines = text[: declaration.end()].split("\n")
            return any(mentions_length(line.partition("#")[2]) for line in lines)
    return False
