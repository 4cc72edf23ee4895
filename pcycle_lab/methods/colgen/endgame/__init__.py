"""Branch and cut over the last cycles that matter, which settles what branching alone cannot.

``search`` leads, ``branching`` splits a ``node``, ``cuts`` tightens it, and ``tableau`` pivots.
The tableau only suggests multipliers. Every cut and bound is computed from the rows themselves.
"""
