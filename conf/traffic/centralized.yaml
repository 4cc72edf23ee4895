# 0 to max_lightpaths to and from one hub.
defaults:
  - /schema/centralized_traffic@_here_
  - _self_

hub: null # null is the node of highest degree, ties by name
max_lightpaths: 10
symmetric: null # null is true only in the bidirectional model
scale: 1
