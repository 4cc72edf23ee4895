"""From bytes to text, numbers, rows of cells, and trees of XML or JSON.

Nothing here knows what a network is. The package uses only ``errors``, and ``formats`` and
``files`` build on it.
"""
