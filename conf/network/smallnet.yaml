# SmallNet: 10 nodes, 22 spans.
defaults:
  - /schema/bundled_network@_here_
  - _self_
