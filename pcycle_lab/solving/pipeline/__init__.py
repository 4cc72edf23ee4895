"""The one way from a task to a verified result, which ``solve()`` and every sweep take.

``task`` says what is asked and refuses what is not offered. ``stages`` is the way itself:
``instance`` lists cycles and routes, ``search`` runs the method, ``verdict`` verifies its design
and gives it a status, and ``rerouting`` holds a method that moves lightpaths to the demands.
``clock`` names and times the stages.
"""
