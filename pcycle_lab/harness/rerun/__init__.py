"""Repeating a stored run. It may use every other part of ``harness``.

``command`` turns its row back into arguments, and ``comparison`` judges the new result.
"""
