"""Figures of saved rows. Nothing here computes a statistic.

``sweep`` is the way in: it takes a place for each swept setting from ``arrangement``, and
``figures`` sets panels of one of the ``charts`` on a page. ``series``,
``palette`` and ``legends`` name and colour what is drawn, and ``look`` holds the user's choices.
``style``, ``fonts`` and ``saving`` serve the drawings of designs too. This package may use
``analysis``, ``text``, ``selection`` and ``tables``.
"""
