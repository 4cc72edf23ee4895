from pcycle_lab.api_simulation import _task
from pcycle_lab.simulation.preparation import prepare

SLOTS = {"spectrum": "slots", "spectrum.slots": 160}
NO_CONVERSION = {"model.conversion": "none"}
BOTH_WAYS = {"model.mode": "bidirectional"}


def prepared(network, **keys):
    task = _task(network, keys)
    task.require_offered()
    return task, prepare(task.setup())


def erlang_b(load, servers):
    blocking = 1.0
    for count in range(1, servers + 1):
        blocking = load * blocking / (count + load * blocking)
    return blocking


def standard_error(result):
    return (result.blocking_high - result.blocking) / 2.093


def assert_near(result, exact):
    assert not result.rough
    assert abs(result.blocking - exact) < 4 * standard_error(result), (result.blocking, exact)
