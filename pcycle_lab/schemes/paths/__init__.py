"""What the schemes that protect with paths have in common: all but ``pcycle`` and ``ring``.

``problem`` is what their methods receive, and ``search`` finds the cheapest allowed path.
``detours`` finds those of all demands at once. ``risks`` and ``traps`` settle the routes of
``dedicated``, ``shared`` and ``fipp``.
"""
