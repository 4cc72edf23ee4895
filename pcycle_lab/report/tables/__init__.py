"""Tables of saved rows as Markdown, CSV and LaTeX.

Nothing here computes a statistic. This package may use ``analysis`` and ``text``, and no
matplotlib.
"""
