# European Optical Network: 19 nodes, 37 spans.
defaults:
  - /schema/bundled_network@_here_
  - _self_
