"""One random stream per stage, so that no stage's draws can shift another's."""

import numpy as np

_STAGES = ("network", "traffic", "routing", "method", "cycles", "requests", "policy")


def random_stream(seed: int, stage: str) -> np.random.Generator:
    """The generator of one stage. A new stage goes last, or every stored result would change."""
    return np.random.default_rng([_STAGES.index(stage), seed])
