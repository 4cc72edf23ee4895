"""The one way from a network to a verified result, and the solvers that methods call.

It may use ``schemes`` and the packages below that.
"""
