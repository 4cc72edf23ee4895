"""Simulations as a kind of task: how a sweep plans one, and how a worker computes it.

The rest of ``harness`` reaches this package only through the record in ``model.kinds.simulation``.
"""
