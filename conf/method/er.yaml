# The efficiency-ratio heuristic.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/er_method@_here_
  - _self_

_target_: pcycle_lab.Er
# Whether a step takes several span-disjoint cycles.
disjoint: false
# Whether a protected unit counts as much as its arc has units left.
weighted: false
