"""Keeping a value for later, under a key that knows the value's type."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class Slot(Generic[_Value]):
    """The key of one value in a :class:`Memo`. Whoever keeps the value declares the slot."""


class Memo:
    """Values by their slots. It lets a lower layer hold what only a higher one can name."""

    def __init__(self) -> None:
        self._values: dict[Slot[Any], Any] = {}

    def get(self, slot: Slot[_Value]) -> _Value | None:
        """The value that was last put, if any was."""
        return self._values.get(slot)

    def put(self, slot: Slot[_Value], value: _Value) -> _Value:
        """Keep ``value``, and return it."""
        self._values[slot] = value
        return value

    def once(self, slot: Slot[_Value], make: Callable[[], _Value]) -> _Value:
        """The slot's value, which ``make`` gives if there is none yet."""
        return self._values[slot] if slot in self._values else self.put(slot, make())
