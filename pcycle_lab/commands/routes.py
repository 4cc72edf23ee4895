"""Finding the lightpaths of a design file that lists none, for the commands that need them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.harness.store.stored_run import run_beside
from pcycle_lab.schemes.verification import Verification


def with_routes(
    verification: Verification,
    file: Path,
    lacking: str,
    say: Callable[[str], None],
    config_dir: Path | None = None,
) -> Verification:
    """A sound design with its lightpaths. If ``file`` lists none, its run is routed again.

    Where that cannot be done, the user hears why, and what is ``lacking`` as a result.
    """
    design = verification.design
    if design.has_routes:
        return verification
    from pcycle_lab.harness.rerun.routes import routed_again  # It loads Hydra.

    try:
        routed = routed_again(design, run_beside(file), config_dir)
    except InputError as error:
        say(f"{lacking}, because the design lists no routes. {error}")
        return verification
    say(
        "The file lists no routes, so its run was routed again, which gives the same working units."
    )
    return replace(verification, design=routed)
