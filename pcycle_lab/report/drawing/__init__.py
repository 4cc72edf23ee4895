"""Pictures of a network and its design, and the page that explores one.

``output`` chooses what to write. ``design_figure`` and ``worked_example`` arrange ``panels`` on a
``sheet``, and each panel draws on a ``canvas``. ``explorer`` makes the page. Both take their
places from ``geometry``, and their content from ``protection`` and ``wording``.

Nothing here plans a path: each one that is shown comes from ``schemes.verification``, or for two
cuts from ``metrics.availability.plan``. The package may use those, ``model``, ``report.text``, and
the style and saving of ``report.plots``.
"""
