# Bellcore: 15 nodes, 28 spans.
defaults:
  - /schema/bundled_network@_here_
  - _self_
