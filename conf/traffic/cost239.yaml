# The usual COST239 demands: 176 lightpaths each way.
defaults:
  - /schema/cost239_traffic@_here_
  - _self_

symmetric: null # null is true only in the bidirectional model
scale: 1
