"""One reader for each format that has a structure of its own, such as GML or SNDlib.

Each turns a file into a ``Draft``. They use ``decoding`` and the modules of ``formats`` itself,
and never ``formats.tables``.
"""
