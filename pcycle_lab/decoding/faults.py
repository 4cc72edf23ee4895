"""Faults in a file, and the limits past which one is refused."""

from pcycle_lab.errors import InputError

MAX_BYTES = 50_000_000  # of a file, and of a workbook once unpacked
MAX_DEPTH = 64
MAX_ITEMS = 2_000_000  # table cells, JSON or GML values, XML elements
MAX_LINES = 500_000
MAX_LINE = 100_000  # characters in a line of a table or of native SNDlib
MAX_COLUMNS = 1_110  # A matrix of 1,100 nodes, with its labels, margins and totals.
MAX_SHEETS = 200
MAX_NODES = 20_000
MAX_LINKS = 200_000
MAX_NAME = 500


class Fault(InputError):
    """Bad input at a place such as ``line 7``. The entry points add the file's name."""

    def __init__(self, where: str, message: str) -> None:
        super().__init__(message)
        self.where = where


class UnclearTable(Fault):
    """Rows that cannot all be accounted for. The entry points add a table that would do."""


class NotATable(UnclearTable):
    """Rows that are neither a list nor a matrix, as on a workbook's sheet of notes."""


def require_at_most(count: int, limit: int, what: str, where: str = "") -> None:
    """Refuse the file if it has more than ``limit`` of ``what``, a plural noun."""
    if count > limit:
        raise Fault(where, f"More than {limit:,} {what}, which is the limit. Give a smaller file.")


def shown(value: object) -> str:
    """A value from a file, quoted and cut short for a message."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")
