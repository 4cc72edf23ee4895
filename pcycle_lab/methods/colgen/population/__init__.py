"""Finding designs by changing the shapes of their cycles. Nothing here proves a bound.

``evolution`` sets the schedule, ``moves`` holds the compiled moves, and ``short_cycles`` gives the
cycles from which new copies start.
"""
