"""``verify --demands`` and ``--cycles``: a saved design with other traffic or other cycles.

Each module changes a design and says how. ``commands.verify`` then verifies it like any other.
"""
