"""Pictures of a network and its design, and the page that explores one.

``output`` chooses what to write. ``design_figure`` and ``worked_example`` arrange ``panels`` on a
``sheet``, and each panel draws on a ``canvas``. ``explorer`` makes the page. Both take their
places from ``geometry``, and their content from ``protection`` and ``wording``.

Nothing here restores a failure: every path shown is one that ``schemes.verification`` found.
The package may use that, ``model``, ``report.text``, and the style and saving of ``report.plots``.
"""
