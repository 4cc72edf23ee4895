"""The traffic that is not generated: from a file, the network, the package, or a user's data."""

from collections.abc import Sequence
from typing import Any

from pcycle_lab import formats
from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.files.folder import input_path
from pcycle_lab.model.options import require_positive
from pcycle_lab.model.parts.traffic import (
    DemandKeys,
    FileTrafficKeys,
    ScaledKeys,
    VolumeKeys,
    WorkingKeys,
)
from pcycle_lab.networks.bundled import bundled_network, cost239_demands, fig1_working
from pcycle_lab.resolving.context import Context, read_options
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.traffic.demands import Demands, require_routable, require_symmetric, scaled
from pcycle_lab.traffic.given import Given, Weights, added_up, from_volumes, units_by_pair


def of_fig1(keys: ScaledKeys, context: Context) -> WorkingUnits:
    """The working units of the letter's example."""
    if context.network.arcs != bundled_network("fig1").arcs:
        raise ClashError("traffic=fig1 needs network=fig1.")
    return of_units(fig1_working(), keys)


def working_from_file(keys: WorkingKeys, context: Context) -> WorkingUnits:
    """The working units that a file gives each arc."""
    reads = input_path(keys.path), context.very_network, read_options("traffic", keys)
    return of_units(context.readings.once(reads, lambda: formats.read_working(*reads)), keys)


def of_units(units: Any, keys: ScaledKeys) -> WorkingUnits:
    """Working units by arc, as a mapping or a pandas table."""
    require_positive("traffic.scale", keys.scale)
    named = units_by_pair(units)
    if hasattr(units, "columns"):  # A matrix has a 0 wherever there is no span.
        named = {arc: count for arc, count in named.items() if count}
    return WorkingUnits(scaled(named, keys.scale))


def demands_from_file(keys: FileTrafficKeys, context: Context) -> Given:
    """The demands of a list or a matrix. How the file was read is said."""
    path, options = input_path(keys.path), read_options("traffic", keys)
    network, order = context.network, context.source.contents.order or None
    read = context.readings.once(
        (path, options, network.nodes, order),
        lambda: formats.read_demands(path, network, options, order=order),
    )
    for note in read.notes:
        context.readings.say(f"{path.name}: {note}")
    return _of_volumes(path.name, read.demands, keys, context)


def embedded(keys: VolumeKeys, context: Context) -> Given:
    """The demands in the network's own file."""
    name, demands = context.network.name, context.source.contents.demands
    if not demands:
        raise ClashError(
            f"traffic=embedded needs demands, but {name} comes with none. Use "
            "traffic=distributed, traffic=centralized or traffic=file."
        )
    return _of_volumes(name, demands, keys, context)


def of_list(demands: Sequence[Any], keys: VolumeKeys, context: Context) -> Given:
    """The ``demands`` that ``read_network`` gave."""
    if not demands:
        raise InputError(
            "The list of demands is empty: the file that was read holds none. Leave out traffic "
            "to draw some."
        )
    if not all(isinstance(demand, formats.Demand) for demand in demands):
        raise InputError(
            "A list is taken as traffic only if it is the `demands` that read_network gives. "
            "Give lightpaths as {(source, target): count}, or as a labelled pandas table."
        )
    return _of_volumes(context.network.name, demands, keys, context)


def of_cost239(keys: DemandKeys, context: Context) -> Given:
    """The usual demands of COST239."""
    if not set(bundled_network("cost239").nodes).issubset(context.network.nodes):
        raise ClashError("traffic=cost239 needs network=cost239, or one with its nodes.")
    return of_lightpaths(cost239_demands(), keys, context)


def of_lightpaths(counts: Any, keys: DemandKeys, context: Context) -> Given:
    """Lightpaths by pair of nodes, as a mapping or a pandas table."""
    lightpaths, network = units_by_pair(counts), context.network
    require_routable(network, lightpaths)
    records = ((*pair, count) for pair, count in lightpaths.items())
    return Given(from_volumes(network, records, symmetric=bool(keys.symmetric), scale=keys.scale))


def _of_volumes(
    origin: str, demands: Sequence[formats.Demand], keys: VolumeKeys, context: Context
) -> Given:
    records = [(demand.source, demand.target, demand.volume) for demand in demands]
    if context.only_weights:
        return _as_weights(origin, records, keys, context)
    sizes = {"channel": keys.channel, "scale": keys.scale}
    lightpaths = from_volumes(context.network, records, symmetric=bool(keys.symmetric), **sizes)
    if context.model.bidirectional:
        require_symmetric(lightpaths, "demands")
    say = context.readings.say
    say(f"{origin}: {len(demands):,} demands {_how_read(lightpaths, keys)}")
    if looped := sum(source == target and volume > 0 for source, target, volume in records):
        say(f"{origin}: {looped:,} demands from a node to itself need no lightpath.")
    return Given(lightpaths)


def _as_weights(
    origin: str, records: Sequence[tuple[str, str, float]], keys: VolumeKeys, context: Context
) -> Weights:
    volumes = added_up(records, symmetric=bool(keys.symmetric))
    way, other = ("two-way", "false") if keys.symmetric else ("one-way", "true")
    context.readings.say(
        f"{origin}: {len(records):,} demands were read as {way}, and weight {len(volumes):,} "
        f"ordered pairs by their volumes. traffic.symmetric={other} reads them the other way."
    )
    return Weights.of(volumes)


def _how_read(lightpaths: Demands, keys: VolumeKeys) -> str:
    if keys.symmetric:
        reading = "two-way, each pair at the larger volume of its two directions"
        other = "traffic.symmetric=false reads them as one-way"
    else:
        reading, other = "one-way", "traffic.symmetric=true reads them as two-way"
        if lightpaths and not any(pair[::-1] in lightpaths for pair in lightpaths):
            reading += ", though no pair is listed in both directions"
    sizes = f"traffic.channel={float(keys.channel):.12g}"
    if keys.scale != 1:
        sizes += f" and traffic.scale={float(keys.scale):.12g}"
    total = sum(lightpaths.values())
    return f"were read as {reading}, and give {total:,} lightpaths at {sizes}. {other}."
