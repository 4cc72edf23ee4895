"""Fonts for names in a script that matplotlib's own fonts lack, such as Chinese."""

import logging
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_log = logging.getLogger(__name__)
_reported: set[str] = set()
_MOST_QUOTED = 8


def with_fallbacks(families: Sequence[str], texts: Iterable[str]) -> list[str]:
    """``families``, then installed ones that have the characters of ``texts`` which they lack."""
    chosen, missing = list(families), _missing(families, texts)
    for path in _installed_fonts() if missing else ():
        covered = {character for character in missing if _has(path, character)}
        if covered and (family := _registered(path)):
            chosen.append(family)
            missing -= covered
        if not missing:
            break
    return chosen


def cover_texts(figure: Figure) -> None:
    """Give each text the fonts that it needs, and say once which characters no font has."""
    missing: set[str] = set()
    for text in figure.findobj(Text):
        content = text.get_text()
        if not content.isascii():
            text.set_fontfamily(with_fallbacks(text.get_fontfamily(), [content]))
            missing |= _missing(text.get_fontfamily(), [content])
    if missing - _reported:
        _reported.update(missing)
        _log.warning(
            "No installed font has the characters %s, so they are drawn as boxes. Install a "
            "TrueType font for their script and draw again. On Debian and Ubuntu, "
            "fonts-wqy-microhei has Chinese, Japanese and Korean, and fonts-noto-core most others.",
            " ".join(sorted(missing)[:_MOST_QUOTED]),
        )


@contextmanager
def quiet_about_fonts() -> Iterator[None]:
    """Silence matplotlib's warning for each missing glyph, which :func:`cover_texts` replaces.

    fontTools also logs every table that it subsets, which Hydra's logging would print, and the
    font manager logs each fallback font whose weight is not quite the usual one.
    """
    loggers = [logging.getLogger(name) for name in ("fontTools", "matplotlib.font_manager")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _missing(families: Sequence[str], texts: Iterable[str]) -> set[str]:
    """The visible characters that none of the families has."""
    unusual = {
        character
        for text in texts
        for character in text
        if not character.isascii() and unicodedata.category(character) not in ("Cc", "Cf", "Cs")
    }
    if not unusual:
        return set()
    paths = [font_manager.findfont(font_manager.FontProperties(family=[one])) for one in families]
    return {character for character in unusual if not any(_has(p, character) for p in paths)}


@cache
def _installed_fonts() -> list[str]:
    """Regular faces first. The system is asked, since matplotlib's list misses newer fonts."""

    def preference(path: str) -> tuple[bool, bool, str]:
        font = _font(path)
        regular = font.style_name in ("Regular", "Book", "Roman", "Normal")
        # matplotlib embeds any font as TrueType, and strict readers object if its outlines are
        # not. Only TrueType outlines come with version 1 of this table.
        limits = font.get_sfnt_table("maxp")
        truetype = limits is not None and limits["version"][0] == 1
        return not regular, not truetype, path

    usable = []
    for path in font_manager.findSystemFonts():
        with suppress(OSError, RuntimeError):  # A damaged file is no font.
            font = _font(path)
            # A "last resort" font claims every character, and draws a box for it.
            if font.scalable and "lastresort" not in font.family_name.lower().replace(" ", ""):
                usable.append(path)
    return sorted(usable, key=preference)


@cache
def _registered(path: str) -> str | None:
    """Make the font known to matplotlib, and return its family unless it is refused."""
    try:
        font_manager.fontManager.addfont(path)
    except (OSError, RuntimeError):
        return None
    return _font(path).family_name


def _font(path: str) -> FT2Font:
    return font_manager.get_font(path)


@cache
def _has(path: str, character: str) -> bool:
    return _font(path).get_char_index(ord(character)) != 0
