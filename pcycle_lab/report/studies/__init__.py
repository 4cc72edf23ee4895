"""The experiments that go beyond the letter, one file each. ``kinds`` lists every experiment.

It may use the rest of ``report``.
"""
