"""From demands to lightpaths, and the working units that those put on each arc.

``load`` has the ``Routing`` protocol and what a routing gives. ``free_capacity`` is the letter's
routing, ``lightest_paths`` its inner loop, and ``plain`` the form to read first. ``fixed_routes``
has those that ignore the load, and ``working`` takes units that need no routing. The package may
use ``traffic`` and ``model``.
"""
