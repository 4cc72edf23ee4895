"""Digests of files that git or an editor may have given other line ends."""

from __future__ import annotations

import hashlib
from pathlib import Path

from pcycle_lab.harness.store.run import digest

_LARGEST_TEXT = 2**28  # A larger file counts by its bytes, so that it is never held whole.


def text_digest(content: bytes) -> str:
    """The same for a text whether git checked it out on Windows or elsewhere."""
    return digest(content.replace(b"\r\n", b"\n"))


def digests_of(path: Path) -> list[str]:
    """The digest of a file's bytes, and then that of the same text with each kind of line end."""
    if path.stat().st_size > _LARGEST_TEXT:
        with path.open("rb") as file:
            return [hashlib.file_digest(file, "sha256").hexdigest()[:16]]
    content = path.read_bytes()
    if b"\0" in content:  # No text, or none whose line ends git changes.
        return [digest(content)]
    unix = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return [digest(content), *(digest(unix.replace(b"\n", end)) for end in (b"\r\n", b"\r", b"\n"))]


def content_digest(path: Path) -> str:
    """One digest for a file, whatever its line ends."""
    return digests_of(path)[-1]
