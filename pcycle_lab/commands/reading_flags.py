"""The flags that settle what a file leaves open, which ``inspect`` and ``verify`` share."""

from argparse import ArgumentParser, Namespace

from pcycle_lab.errors import InputError
from pcycle_lab.formats import ReadOptions


def add_reading_flags(parser: ArgumentParser, *, lengths: bool) -> None:
    """Declare a flag for each field of ``ReadOptions``. Only a network has ``lengths``."""
    group = parser.add_argument_group("reading the file")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument("--encoding", help="the text encoding, such as cp1252")
    if lengths:
        group.add_argument("--length-column", metavar="NAME", help="the column of the lengths")
    group.add_argument("--volume-column", metavar="NAME", help="the column of the volumes")
    group.add_argument(
        "--end-columns", nargs="+", metavar=("A", "B"), help="the columns of the two ends"
    )


def read_options(arguments: Namespace) -> ReadOptions:
    """The options that the flags give."""
    return ReadOptions(
        arguments.decimal,
        arguments.encoding,
        getattr(arguments, "length_column", None),
        arguments.volume_column,
        _end_columns(arguments.end_columns),
    )


def _end_columns(given: list[str] | None) -> tuple[str, str] | None:
    """Two names, given as two words or as the config key takes them, ``[A,B]``."""
    if given is None:
        return None
    names = given[0].strip("[]").split(",") if len(given) == 1 else given
    if len(names) != 2:
        raise InputError("--end-columns needs two columns, as in --end-columns from to.")
    return names[0].strip(), names[1].strip()
