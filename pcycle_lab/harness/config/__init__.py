"""Hydra's configs, their schema, and the command line's ``KEY=VALUE`` words.

It uses no other part of ``harness``.
"""
