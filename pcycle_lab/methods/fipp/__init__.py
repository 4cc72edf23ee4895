"""``er`` and ``colgen`` for failure-independent path-protecting (FIPP) p-cycles.

``catalogue`` holds the cycles, and ``packing`` finds what one copy of a cycle can protect.
``efficiency`` is ``er``. ``strategy`` orders the steps of ``colgen``: ``master`` and ``tree``
prove its bound, and ``rounding``, ``plunge`` and ``auction`` find its designs. ``totals`` says what
they branch on. The package uses ``backups``, ``greedy``, ``schemes``, ``model`` and HiGHS.
"""
