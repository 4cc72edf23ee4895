"""Adjacency, distance and traffic matrices. Rows are sources and columns are targets.

``labelled`` and ``bare`` find the square ``Square`` in a table, and ``values`` reads it.
"""
