"""Where a name, a function or a user's data becomes an object, for ``solve()`` and sweeps alike.

``resolver`` is the way in for every group but the network, which ``networks`` reads first.
``traffic`` and ``protection`` hold the parts that need that network, and ``context`` what they get.
``simulation`` has the groups of a simulation.
"""
