"""What a run must survive, and which cycles it may use, from a file or a user's list."""

from collections.abc import Hashable, Iterable, Sequence

from pcycle_lab import formats
from pcycle_lab.files.folder import input_path
from pcycle_lab.model.failures import FailureSet, RiskGroup
from pcycle_lab.model.parts.protection import FileCyclesKeys, GroupKeys
from pcycle_lab.resolving.context import Context
from pcycle_lab.schemes.pcycle.candidates import GivenCycles


def with_nodes(_keys: object, _context: Context) -> FailureSet:
    """Span cuts and node failures."""
    return FailureSet(nodes=True)


def groups_from_file(keys: GroupKeys, context: Context) -> FailureSet:
    """Span cuts and the file's shared-risk groups."""
    return FailureSet(groups=formats.read_groups(input_path(keys.path), context.very_network))


def of_groups(groups: Iterable[Iterable[Sequence[Hashable]]], context: Context) -> FailureSet:
    """Span cuts and these groups of spans, which are named by their numbers."""
    named = (
        RiskGroup(str(number), tuple(context.network.span(*map(str, ends)).ends for ends in spans))
        for number, spans in enumerate(groups, start=1)
    )
    return FailureSet(groups=tuple(named))


def cycles_from_file(keys: FileCyclesKeys, context: Context) -> GivenCycles:
    """The file's cycles, which are checked against the network as they are read."""
    return of_cycles(formats.read_cycles(input_path(keys.path), context.very_network), context)


def of_cycles(cycles: Iterable[Sequence[Hashable]], _context: Context) -> GivenCycles:
    """These cycles, each by its nodes in order."""
    return GivenCycles.of(cycles)
