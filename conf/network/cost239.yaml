# COST239: 11 nodes, 26 spans, with lengths.
defaults:
  - /schema/bundled_network@_here_
  - _self_
