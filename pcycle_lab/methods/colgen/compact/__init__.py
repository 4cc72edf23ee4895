"""A bound that needs no cycles: a linear program over how often each arc and span is used.

``program`` holds it. ``regions`` finds the inequalities that make it tight, by the kernels of
``projection``. Its size grows with the network, and not with the network's width.
"""
