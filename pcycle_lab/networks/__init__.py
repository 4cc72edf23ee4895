"""The networks that need no file of the user's.

``bundled`` has the classic ones, ``random_network`` the seeded ones, and ``ensembles`` the draws
that stand in for the letter's Net2 to Net4. It may use ``model``.
"""
