"""Every setting, declared once with its type, default, column and one sentence of help.

``options`` (one folder up) has the plain keys and ``groups`` the keys of each choice of network,
traffic, method and so on. ``catalogue`` lists them all. Hydra's schema, the columns of a row and
``run --help`` follow from these, and tests hold ``conf/`` and the manual to them.
"""
