# NSFNET: 14 nodes, 21 spans.
defaults:
  - /schema/bundled_network@_here_
  - _self_
