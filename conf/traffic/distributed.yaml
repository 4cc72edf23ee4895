# 0 to max_lightpaths for every ordered pair of nodes.
defaults:
  - /schema/distributed_traffic@_here_
  - _self_

max_lightpaths: 10
symmetric: null # null is true only in the bidirectional model
scale: 1
