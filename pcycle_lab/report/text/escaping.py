"""Users' names as text in Markdown, LaTeX, matplotlib and file names."""

import re
import unicodedata

# An underscore inside a word is no emphasis, and is easier to read unescaped.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|$&~#]|(?<![^\W_])_|_(?![^\W_])")  # Matches "*bold*"

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # After a row's \\, a bracket or star would be read as its argument.
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "±": r"$\pm$",
    "−": "$-$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "≈": r"$\approx$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "¶": r"$^\P$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "†": r"$^\dagger$",
    "‡": r"$^\ddagger$",
    "◊": r"$^\diamond$",
    "↑": r"$^\uparrow$",
    "↓": r"$^\downarrow$",
    "Δ": r"$\Delta$",
    "§": r"$^\S$",
    "–": "{--}",
    "—": "{---}",
    "’": "{'}",
    "‘": "{`}",
    "“": "{``}",
    "”": "{''}",
    "ß": r"{\ss}",
    "ı": r"{\i}",
    **dict(zip("øØłŁ", (r"{\o}", r"{\O}", r"{\l}", r"{\L}"), strict=True)),
    **dict(zip("æÆœŒ", (r"{\ae}", r"{\AE}", r"{\oe}", r"{\OE}"), strict=True)),
}
# Unicode's combining accents, and the LaTeX command for each.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
# By Unicode category: controls and line breaks, and the surrogates that undecodable bytes become.
_STAND_INS = {"Cc": " ", "Zl": " ", "Zp": " ", "Cs": "\ufffd"}
_ZERO_WIDTH_SPACE = "\u200b"
_NEEDS_T1 = "ąĄęĘįĮųŲðÐþÞđĐ"


def _one_line(text: str) -> str:
    printable = (_STAND_INS.get(unicodedata.category(c), c) for c in text)
    return unicodedata.normalize("NFC", "".join(printable))


def for_markdown(text: str) -> str:
    """One line that starts no emphasis, link, HTML, formula or table column."""
    return _MARKDOWN.sub(lambda match: "\\" + match[0], _one_line(text))


def for_latex(text: str) -> str:
    """Text that compiles with no package, under any engine."""
    # Matches "A--B"
    return "".join(_latex_piece(piece) for piece in re.findall(r"-(?=-)-*|.", _one_line(text)))


def has_latex_form(character: str) -> bool:
    """Whether pdfLaTeX prints the character itself, and not its code point."""
    return _plain_latex(character) is not None or character in _NEEDS_T1


def _plain_latex(character: str) -> str | None:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None


def _latex_piece(piece: str) -> str:
    if len(piece) > 1:
        return "{}".join(piece)  # Hyphens must not merge into a dash.
    if (plain := _plain_latex(piece)) is not None:
        return plain
    # XeLaTeX and LuaLaTeX take any character. pdfLaTeX would stop, so it shows the code point.
    fallback = f"{{[U+{ord(piece):04X}]}}"
    if piece in _NEEDS_T1:
        fallback = rf"{{\fontencoding{{T1}}\selectfont {piece}}}"
    return rf"\ifdefined\Umathcode {piece}\else{fallback}\fi{{}}"


def for_matplotlib(text: str) -> str:
    """Text that is not read as mathematics, nor hidden from a legend by a leading underscore."""
    lines = "\n".join(_one_line(line) for line in text.split("\n"))
    escaped = lines.replace("$", r"\$")
    return _ZERO_WIDTH_SPACE + escaped if escaped.startswith("_") else escaped


def for_file_name(text: str) -> str:
    """Lower-case ASCII letters, digits, hyphens and underscores: no path, and no second suffix."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return re.sub(r"[^a-z0-9_]+", "-", plain)[:80].strip("-")  # Matches "a b"
