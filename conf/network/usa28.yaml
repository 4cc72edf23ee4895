# USA long haul: 28 nodes, 45 spans.
defaults:
  - /schema/bundled_network@_here_
  - _self_
