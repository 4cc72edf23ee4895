"""Lists with one pair of nodes in each row: edge lists, demand lists and working units.

``headed`` and ``bare`` find a list's shape, ``data_rows`` checks and ``pairs`` reads its rows.
"""
