"""``pcycle-lab verify`` on the saved state of a simulation."""

from argparse import ArgumentParser, Namespace

from pcycle_lab.errors import InputError, counted, some
from pcycle_lab.model.network import Network
from pcycle_lab.model.state import State


def require_no_flags(arguments: Namespace, parser: ArgumentParser) -> None:
    """Refuse any of the flags of ``parser``, which are all about designs."""
    for name, default in vars(parser.parse_args(["FILE"])).items():
        if name != "design" and getattr(arguments, name) != default:
            raise InputError(
                f"--{name.replace('_', '-')} is for a design, and {arguments.design} is the state "
                "of a simulation. Leave the flag out."
            )


def state_summary(state: State) -> str:
    """What a state without faults was shown to do."""
    lightpaths = counted(len(state.lightpaths), "lightpath")
    if state.scheme == "none":
        return f"OK: no unit is taken twice by {lightpaths}. The scheme none protects nothing."
    bridges = Network.build(state.spans).bridges
    cuts = counted(len(state.spans) - len(bridges), "span")
    lines = [f"OK: cutting each of {cuts} in turn loses none of {lightpaths}."]
    if bridges:
        lines.append(
            f"Nothing can protect a bridge, so these were not cut: {some(map(str, bridges))}."
        )
    return "\n".join([*lines, f"Scheme: {state.scheme}."])
