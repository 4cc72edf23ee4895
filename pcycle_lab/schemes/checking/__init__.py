"""What the schemes' verifiers have in common, and what they give back.

It may use ``model`` only. It shares no arithmetic with any method or problem, and needs no numba.
"""
