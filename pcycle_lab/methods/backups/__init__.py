"""``colgen`` for ``span``, ``dedicated`` and ``shared``. docs/explanation/schemes.md explains it.

``strategy`` orders the steps. ``relaxation`` generates paths and proves the bound, ``program``
solves over whole units, and ``candidates`` says which paths a better design could still use.
It uses ``greedy``, ``schemes.paths``, ``solving`` and ``model``.
"""
