# The same demand for every ordered pair of nodes.
defaults:
  - /schema/uniform_traffic@_here_
  - _self_

lightpaths: 1
symmetric: null # null is true only in the bidirectional model
scale: 1
