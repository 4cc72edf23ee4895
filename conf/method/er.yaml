# The efficiency-ratio heuristic.
defaults:
  - /schema/er_method@_here_
  - _self_

_target_: pcycle_lab.Er
disjoint: false
weighted: false
