"""The letter's own experiments, and how its eight claims are judged.

``table1``, ``fig2`` and ``table2`` each draw one experiment. ``results`` says which runs give the
redundancies and which the times, and ``proofs`` whether the former stand. ``claims`` holds the
rules, and ``second_readings`` the scores that were tried afterwards.
It may use the rest of ``report``, except ``studies``.
"""
