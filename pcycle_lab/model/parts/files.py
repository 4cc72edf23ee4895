"""The keys of the parts that read a user's file."""

from typing import Any

from pcycle_lab.model.setting import REQUIRED, setting

DECIMAL = "The file's decimal mark, `point` or `comma`, where the reader cannot tell."
ENCODING = "The file's text encoding, such as `cp1252`, where the reader cannot tell."
END_COLUMNS = "The two columns that name the ends, as `[A,B]`, where the reader cannot tell."


def path_setting(help: str, heading: str, *, added: bool = False) -> Any:
    """The key ``path`` of a group. A row gets the file's name and a digest of its content."""
    return setting(REQUIRED, help, added=added, typed_as="path", heading=heading, told="swept")


def reading_setting(help: str, **facts: Any) -> Any:
    """A key that settles what a file leaves open."""
    return setting(None, help, told="swept", **facts)
