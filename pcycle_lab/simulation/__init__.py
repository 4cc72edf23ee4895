"""Dynamic traffic: requests that come and go, and the share of them that is blocked.

``run`` is the way through. ``spectrum`` says what an arc holds, and ``requests`` what is asked of
it. ``catalogue`` lists what each pair may take, from ``paths`` and the p-cycles of ``envelope``.
``player`` feeds the requests to the kernels of ``loop``, whose twin is ``plain``, under one of the
``policies``. ``statistics`` makes an interval of the counts, and ``verifier`` cuts each span in the
last state.
"""
