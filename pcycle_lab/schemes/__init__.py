"""One package for each protection scheme: what protects what, its problem, and its check.

``scheme`` says what a scheme is, and ``registry`` lists them. ``verification`` and ``metrics`` take
a design of any scheme. ``paths``, ``checking`` and ``costs`` hold what several have in common,
and ``highs`` runs that solver for schemes and methods alike.
It may use ``routing``, ``traffic`` and ``model``, but no method.
"""
