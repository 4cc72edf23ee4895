"""Tables of saved rows as Markdown, CSV and LaTeX.

``sweep`` is the way in for ``pcycle-lab table``. Nothing here computes a statistic. This package
may use ``analysis``, ``text`` and ``selection``, and no matplotlib.
"""
