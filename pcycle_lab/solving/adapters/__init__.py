"""What we know about each solver that PuLP drives: how to set its gap and read its verdict.

PuLP's own status says "Optimal" after a time-out too, and carries no bound. So a proof is believed
only from a solver that has a module here; ``generic`` runs any other for its design alone.
Everything works with PuLP 3 and 4, and runs in the solver process, in a scratch folder.
"""
