"""Finished runs on disk, when they may be reused, and which code made them.

``run`` is a run as plain data, ``records`` the folder that keeps each finished one, and ``reuse``
the rules for taking a record as done. ``collection`` applies them, and keeps ``runs.csv`` equal to
the records. ``stored_run`` finds one run again. It may use ``harness.config``, and knows no method
or scheme.
"""
