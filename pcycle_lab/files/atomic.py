"""Writing a file so that readers see all of it or none."""

import os
from contextlib import suppress
from pathlib import Path

from pcycle_lab.errors import InputError


def write_atomically(path: Path, content: str | bytes, *, durable: bool = True) -> None:
    """Replace ``path``. A crash or a full disk leaves its old content in place.

    Without ``durable`` this does not wait for the disk, so a power cut may damage the file. That
    suits files which are checked as they are read, and can be made again.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{os.urandom(16).hex()}.tmp")
    try:
        with scratch.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        _replace(scratch, path)
    except BaseException as error:
        with suppress(OSError):
            scratch.unlink()
        if isinstance(error, OSError) and error.errno:  # Users never chose the scratch file's name.
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise


def _replace(scratch: Path, path: Path) -> None:
    try:
        scratch.replace(path)
    except PermissionError as error:  # Windows replaces no file that a program has open.
        remedy = "If a program such as Excel has the file open, close it"
        raise PermissionError(error.errno, f"{error.strerror}. {remedy}") from error


def write_file(path: Path, content: str | bytes) -> None:
    """Write all of a file or none, and turn a failure into a message for the user."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Name another place.") from None
