"""Digests of files that git or an editor may have given other line ends."""

import hashlib
from pathlib import Path

from pcycle_lab.harness.store.run import digest

_LARGEST_TEXT = 2**28  # A larger file counts by its bytes, so that it is never held whole.


def text_digest(content: bytes) -> str:
    """The same for a text whether git checked it out on Windows or elsewhere."""
    return digest(content.replace(b"\r\n", b"\n"))


def digests_of(path: Path) -> list[str]:
    """The digest of a file's bytes, and then that of the same text with each kind of line end."""
    text = _with_unix_line_ends(path)
    ends = (b"\r\n", b"\r", b"\n")
    others = [] if text is None else [digest(text.replace(b"\n", end)) for end in ends]
    return [_bytes_digest(path), *others]


def content_digest(path: Path) -> str:
    """One digest for a file, whatever its line ends."""
    text = _with_unix_line_ends(path)
    return _bytes_digest(path) if text is None else digest(text)


def _with_unix_line_ends(path: Path) -> bytes | None:
    """None for a file that is too large, or is no text whose line ends git changes."""
    if path.stat().st_size > _LARGEST_TEXT or b"\0" in (content := path.read_bytes()):
        return None
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _bytes_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
