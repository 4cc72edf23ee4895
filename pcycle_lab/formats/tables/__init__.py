"""Lists of node pairs and matrices, in text or in a workbook. ``reading`` is the way in.

A table has no fixed structure, so it is read in two steps: first its shape is found, with every
row accounted for, and then its values are put into a ``Draft``. The package uses ``decoding`` and
the modules of ``formats`` itself, and never ``formats.graphs``.
"""
