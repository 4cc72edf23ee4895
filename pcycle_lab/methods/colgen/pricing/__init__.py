"""The ways to find cycles of negative reduced cost, and to prove that none is left.

``listed`` prices a list. ``labels`` searches the decision diagram that ``diagram`` builds in the
order that ``ordering`` finds. ``subtours`` needs neither. ``local_search`` proves nothing.
"""
