"""Finding designs by changing the shapes of their cycles. Nothing here proves a bound.

``evolution`` sets the schedule. ``moves`` holds the compiled moves, which work on the arrays of
``bench`` and on cycles in the form of ``successors``. New copies start from ``short_cycles``.
"""
