# Demands in proportion to the product of the two nodes' degrees.
defaults:
  - /schema/gravity_traffic@_here_
  - _self_

total: null # null is 5 for each ordered pair
symmetric: null # null is true only in the bidirectional model
scale: 1
