"""p-Cycles: the candidate cycles, the covering problem, and its check by simulated cuts."""
