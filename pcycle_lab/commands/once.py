"""A flag that may be given only once."""

from argparse import Action, ArgumentParser, Namespace
from typing import Any


class Once(Action):
    """argparse would keep the last value, and drop the earlier ones without a word."""

    def __call__(
        self, parser: ArgumentParser, given: Namespace, value: Any, flag: str | None = None
    ) -> None:
        """Store ``value``, unless the flag already has another."""
        if getattr(given, self.dest) not in (None, value):
            parser.error(f"{flag} is given twice. Give it once, or use one command for each.")
        setattr(given, self.dest, value)
