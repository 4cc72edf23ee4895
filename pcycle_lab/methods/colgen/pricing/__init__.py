"""The ways to find cycles of negative reduced cost, and to prove that none is left.

- ``listed`` prices a list.
- ``labels`` searches a decision diagram, one ``extension`` for each layer. ``diagram`` builds it
  from the states of ``frontier``, for the ``decisions`` in the order that ``ordering`` finds.
- ``subtours`` needs neither a list nor a diagram.
- ``local_search`` is quick, and proves nothing.
"""
