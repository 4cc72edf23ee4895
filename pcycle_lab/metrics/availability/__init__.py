"""How much of the time a lightpath is down, if spans fail and are repaired independently.

``plain`` states the rules in a form to read, and ``routes`` and ``crowding`` compute the same at
any size. Both take their protection paths from ``plan``. ``metric`` turns the result into columns.
"""
