"""The letter's own experiments, and how its eight claims are judged.

``table1``, ``fig2`` and ``table2`` each draw one experiment. ``results`` says which runs give the
redundancies and which the times, and ``proofs`` whether the former stand. ``claims`` holds the
rules. It may use the rest of ``report``, except ``studies``.
"""
