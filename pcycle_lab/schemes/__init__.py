"""One package for each protection scheme: what protects what, its problem, and its check.

``model.parts.schemes`` declares them, and ``question`` says what each must do. ``verification`` and
``metrics`` take a design of any scheme. ``paths``, ``checking``, ``costs`` and ``disjoint_pair``
hold what several have in common, and ``highs`` runs that solver for schemes and methods alike.
It may use ``routing``, ``traffic`` and ``model``, but no method.
"""
