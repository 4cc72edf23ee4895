"""From a path to bytes, and from bytes to text."""

import codecs
import os
import re
import stat
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from pcycle_lab.decoding.faults import MAX_BYTES, MAX_LINE, MAX_LINES, Fault, require_at_most, shown

SET_ENCODING = "set the encoding (network.encoding, traffic.encoding or --encoding)"

_MARKS = (  # UTF-32's little-endian mark starts like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_KINDS = {
    (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a"): "This is compressed. Unpack it first.",
    (b"%PDF-",): "This is a PDF document. Give the network or traffic as data.",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF89a"): "This is a picture. Give the network as data.",
    (b"\x93NUMPY", b"MATLAB 5", b"MATLAB 7"): "This is a binary array. Save it as CSV.",
    (b"version https://git-lfs",): "This is a Git LFS pointer. Fetch the file it stands for.",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "gbk", "cp932", "cp949", "big5", "cp1255", "cp1256"]
# Matches b'<?xml version="1.0" encoding="cp1252"'
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,80}?encoding\s*=\s*[\"']([\w.-]+)")
# Matches b"K\xf6ln"
_NOT_ASCII_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][\x40-\x7e\x80-\xff]{0,80}")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f]")  # Matches "\x00"
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00\x1a\ufeff\u200b]")  # Matches "\x1b[0m"
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)  # Matches "```csv"


def read_bytes(path: Path) -> bytes:
    """The content of a regular file. Pipes and devices, which may never end, are not opened."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise Fault("", "This is a folder. Name a file in it.")
        if not stat.S_ISREG(status.st_mode):
            raise Fault("", "This is a pipe or a device. Save the data as a regular file.")
        require_at_most(status.st_size, MAX_BYTES, "bytes")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise Fault("", "No such file. Check the path.") from None
    except Fault:
        raise
    except (OSError, ValueError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        raise Fault("", f"Cannot be read ({cause}). Check the path and its permissions.") from None
    require_at_most(len(data), MAX_BYTES, "bytes")
    return data


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Text with plain line ends and without invisible marks."""
    for starts, message in _OTHER_KINDS.items():
        if data.startswith(starts):
            raise Fault("", message)
    encoding = _marked_encoding(data) or encoding
    head = data[:4096]
    if not encoding and len(_CONTROLS.findall(head.decode("latin-1"))) > 8 + len(head) // 50:
        raise Fault("", "This is binary data of no known format. Save it as CSV.")
    text = _decode_as(data, encoding) if encoding else _decode_unmarked(data, notes)
    text = _INVISIBLE.sub("", text.replace("\r\r\n", "\n").replace("\r\n", "\n"))
    text = _FENCE.sub("", text.replace("\r", "\n"))
    if not text.strip():
        raise Fault("", "The file is empty. Export it again.")
    return text


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line after its number from 1, within the limits on lines."""
    require_at_most(text.count("\n"), MAX_LINES, "lines")
    for number, line in enumerate(text.split("\n"), 1):
        require_at_most(len(line), MAX_LINE, "characters in a line", f"line {number}")
        yield number, line


def clean_name(name: str) -> str:
    """One spelling for a name, however its accents and spaces were typed."""
    return " ".join(unicodedata.normalize("NFC", _CONTROLS.sub("", name)).split())


def without_accents(text: str) -> str:
    """``Köln`` as ``Koln``."""
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        # These codecs are not character sets: they would expand escapes, or take minutes.
        if codecs.lookup(encoding).name.endswith(("escape", "idna", "punycode")):
            raise LookupError
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Fault(
            f"line {line}", f"This is not {encoding} text. Save it as UTF-8, or {SET_ENCODING}."
        ) from None
    except (LookupError, ValueError):
        raise Fault("", f"No encoding is called {shown(encoding)}. Try utf-8 or cp1252.") from None


def _decode_unmarked(data: bytes, notes: list[str]) -> str:
    try:
        return data.decode("utf-8")  # Other encodings are almost never valid UTF-8 by chance.
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    declared = _DECLARATION.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decode_as(data, declared[1].decode())
    uncommented = re.sub(rb"(?m)^#.*", b"", data)  # Matches b"# note"
    if uncommented.isascii():
        return data.decode("latin-1")
    words = _words_beyond_ascii(uncommented)
    encoding = _latin_code_page(words) or _other_code_page(words)
    if encoding is None:
        raise Fault(
            f"line {line}",
            "The text is not UTF-8, and its code page is unclear. Save it as UTF-8, or "
            f"{SET_ENCODING}, such as cp1252, cp1251 or gbk.",
        )
    example = shown(words[0].decode(encoding, "replace"))
    notes.append(f"The text is read as {encoding}, as in {example}. If wrong, {SET_ENCODING}.")
    return _decode_as(data, encoding)


def _words_beyond_ascii(data: bytes) -> list[bytes]:
    """The first distinct words that hold a byte above 127, by which a code page is judged."""
    first = re.search(rb"[\x80-\xff]", data)  # Matches b"\xf6"
    start = max(0, first.start() - 40) if first else 0
    return list(dict.fromkeys(_NOT_ASCII_WORD.findall(data[start : start + 200_000])))[:500]


def _latin_code_page(words: list[bytes]) -> str | None:
    """Western or Central European, if the bytes are accents within Latin words.

    Statistical detection is unreliable on the few accents of a list of cities.
    """
    joined = b" ".join(words)
    # Matches b"K\xc3\xb6ln"
    if re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]", joined):  # another script, or part UTF-8
        return None
    # Matches b"K\xf6ln"
    if any(len(word) > 1 and not re.search(rb"[A-Za-z]", word) for word in words):
        return None
    for encoding in ("cp1252", "cp1250"):
        if all(map(_is_ordinary_latin, joined.decode(encoding, "replace"))):
            return encoding
    return None


def _is_ordinary_latin(character: str) -> bool:
    letter = character.isalpha() and character not in "Ÿƒˆ"
    return character.isascii() or letter or character in "–—‘’“”„…°€©®×·«»\xa0"


def _other_code_page(words: list[bytes]) -> str | None:
    from charset_normalizer import from_bytes

    matches = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS, threshold=0.1)
    ranked = sorted(matches, key=lambda match: -match.coherence)
    runner_up = ranked[1].coherence if len(ranked) > 1 else 0.0
    return ranked[0].encoding if ranked and ranked[0].coherence > runner_up + 0.2 else None
