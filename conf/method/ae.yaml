# The ILP over the cycles of highest a priori efficiency.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/ae_method@_here_
  - _self_

_target_: pcycle_lab.Ae
# The most cycles that are preselected.
count: 500
# Whether each direction of a cycle counts as one.
directed: false
# The share of the candidates that is preselected, up to `method.count`. Null means `method.count`
# cycles, however few the candidates.
share: null
# Whether to add a cycle for each loaded arc that the set misses.
cover: false
# What solves over the set: `pulp` or `colgen`.
engine: pulp
# What the score is divided by: `cost` or `km`.
score_per: cost
