"""Our own files: design files and ``runs.csv``.

It may use ``decoding`` and ``model``.
"""
