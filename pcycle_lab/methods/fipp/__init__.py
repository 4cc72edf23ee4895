"""``er`` and ``colgen`` for failure-independent path-protecting (FIPP) p-cycles.

``offers`` says what a cycle could protect, ``packing`` finds what one copy can protect together,
and ``columns`` holds such copies. ``efficiency`` is ``er``, over the cycles of ``catalogue``.

``strategy`` orders the steps of ``colgen``:

- ``first_fit`` gives a design at once.
- ``pool`` nearly solves the linear program, with columns from ``ears`` and ``tabu``. ``diving``
  rounds it to designs, and ``bounds`` proves bounds.
- ``master`` and ``tree`` are branch and price over the catalogue, on the whole numbers of
  ``totals``. ``plunge``, ``rounding`` and ``auction`` find its designs.

The package uses ``backups``, ``schemes``, ``model`` and HiGHS.
"""
