"""From a sweep's keys to its distinct, checked runs, whatever their kind.

``expansion`` gives each combination of the keys as a ``Point``. ``inputs`` has the resolver turn
each part of a point into an object, and gives it an ``Identity``. The kind's ``KindPlanner`` makes
a task of those, and ``planner`` a run. It may use ``harness.store`` and ``harness.config``.
"""
