"""From a sweep's keys to its distinct, checked runs.

``expansion`` gives each combination of the keys as a ``Point``. ``network_input``,
``traffic_input``, ``protection_input`` and ``method_input`` each turn one part of a point into
an object and its ``Identity``, and ``planner`` puts those together.

It may use ``harness.store`` and ``harness.config``.
"""
