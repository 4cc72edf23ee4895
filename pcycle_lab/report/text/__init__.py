"""Settings, numbers and caveats in words, and the escaping that keeps users' text as text.

This package may use ``analysis``, and no matplotlib.
"""
