"""What a part may need beside its own keys."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pcycle_lab import formats
from pcycle_lab.errors import InputError, require_choice
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Model

_Input = TypeVar("_Input")


@dataclass(frozen=True)
class NetworkSource:
    """A network as it was read.

    If each seed has a network of its own, ``draw(seed)`` makes it, and ``contents`` holds one
    draw, which has the same nodes and serves for the checks. ``settled`` has the values that
    reading gave to some keys, such as the file's name to ``network``.
    """

    contents: formats.Contents
    draw: Callable[[int], Network] | None = None
    settled: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Readings:
    """What the runs of one command share. ``say`` hears each decision about an input."""

    say: Callable[[str], None] = lambda _: None
    _read: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, read: Callable[[], _Input]) -> _Input:
        """What ``read`` gives, for the first run that asks with this key."""
        if key not in self._read:
            self._read[key] = read()
        found: _Input = self._read[key]
        return found


@dataclass(frozen=True)
class Context:
    """The run that a part is made for. In a simulation, demands are ``only_weights``."""

    source: NetworkSource
    seed: int
    model: Model
    readings: Readings = field(default_factory=Readings)
    only_weights: bool = False

    @property
    def network(self) -> Network:
        """A network with the run's nodes."""
        return self.source.contents.network

    @property
    def very_network(self) -> Network:
        """The network of the run's own seed, for inputs that name its spans."""
        return self.source.draw(self.seed) if self.source.draw else self.network


def read_options(group: str, keys: object) -> formats.ReadOptions:
    """The keys of a group that settle what its file leaves open."""
    given = {name: getattr(keys, name, None) for name in vars(formats.ReadOptions())}
    if given["decimal"] is not None:
        require_choice(f"{group}.decimal", given["decimal"], "point", "comma")
    if (ends := given["end_columns"]) is not None:
        if not isinstance(ends, list) or len(ends) != 2:
            raise InputError(f"{group}.end_columns must name two columns, as [A,B], not {ends!r}.")
        given["end_columns"] = str(ends[0]), str(ends[1])
    return formats.ReadOptions(**given)
