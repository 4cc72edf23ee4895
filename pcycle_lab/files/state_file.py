"""The last state of a simulation as a JSON file."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.files.json_fields import (
    is_kind,
    json_text,
    node_names,
    optional,
    required,
    spans_in,
)  # fmt: skip
from pcycle_lab.model.network import Network
from pcycle_lab.model.parts.schemes import SIMULATED_SCHEMES
from pcycle_lab.model.simulation_options import MAX_UNITS
from pcycle_lab.model.state import (
    USUAL_MODULATIONS,
    Block,
    Connection,
    Modulation,
    State,
    StateCycle,
)

FORMAT = "pcycle-lab/state"
VERSION = 1


def state_json(state: State) -> str:
    """The text of a state file. It names the modulations only if they are not the usual ones."""
    fields = {"format": FORMAT, "version": VERSION, **asdict(state)}
    if state.modulations == USUAL_MODULATIONS:
        del fields["modulations"]
    return json_text({k: list(v) if isinstance(v, tuple) else v for k, v in fields.items()})


def is_state(fields: Any) -> bool:
    """Whether the contents of a JSON file say that they are a state."""
    return isinstance(fields, dict) and fields.get("format") == FORMAT


def state_of(fields: dict[str, Any], path: Path) -> State:
    """The state in the contents of ``path``. Only the verifier can say if it is safe."""
    try:
        return _parse(fields)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _parse(fields: dict[str, Any]) -> State:
    if (version := required(fields, "version", int)) > VERSION:
        raise InputError(
            f"a newer pcycle-lab wrote this state (version {version}). Upgrade to read it."
        )
    if version < 1:
        raise InputError(f"no state file has version {version}.")
    units, guard = required(fields, "units", int), required(fields, "guard", int)
    if not (0 < units <= MAX_UNITS and guard >= 0):
        raise InputError(f'"units" must be from 1 to {MAX_UNITS:,}, and "guard" 0 or more.')
    spans = spans_in(fields)
    modulations = optional(fields, "modulations", list)
    return State(
        _one_of(fields, "scheme", *SIMULATED_SCHEMES),
        _one_of(fields, "mode", "unidirectional", "bidirectional"),
        units,
        guard,
        Network.build(spans).spans,
        tuple(map(_connection, required(fields, "lightpaths", list))),
        tuple(map(_cycle, required(fields, "cycles", list))),
        USUAL_MODULATIONS if modulations is None else tuple(map(_modulation, modulations)),
    )


def _one_of(fields: dict[str, Any], key: str, *choices: str) -> str:
    if (value := required(fields, key, str)) not in choices:
        raise InputError(f"the {key} is {value!r:.40}, not {' or '.join(choices)}.")
    return str(value)


def _units(entry: Any) -> tuple[int | None, int]:
    return optional(entry, "first", int), required(entry, "width", int)


def _block(entry: Any) -> Block:
    return Block(node_names(required(entry, "route", list), "route"), *_units(entry))


def _connection(entry: Any) -> Connection:
    block, gbps, backup = (
        _block(entry),
        optional(entry, "gbps", float),
        optional(entry, "backup", dict),
    )
    if gbps is not None and gbps <= 0:
        raise InputError(f'"gbps" must be above 0, or null for a wavelength, but one is {gbps}.')
    return Connection(**vars(block), gbps=gbps, backup=None if backup is None else _block(backup))


def _cycle(entry: Any) -> StateCycle:
    return StateCycle(node_names(required(entry, "nodes", list), "cycle"), *_units(entry))


def _modulation(row: Any) -> Modulation:
    if not (is_kind(row, list) and len(row) == 2 and is_kind(row[1], float)) or not (
        row[0] is None or is_kind(row[0], float)
    ):
        raise InputError(
            f"the modulation {row!r:.60} is not a reach in km, or null, and a bit rate."
        )
    return Modulation(*row)
