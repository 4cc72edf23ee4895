"""The two solvers of the master's linear program. ``program`` says what each must do.

A call of HiGHS costs about a millisecond, which is most of the time of a small program. So
``dense`` serves those, by the kernels of ``simplex``, and ``sparse`` hands the others to HiGHS.
"""
