"""The report as Markdown: an experiment's pages, and the front page that leads to them.

It shows what it is given, and may use ``report.plots``, ``report.tables`` and what lies below.
"""
