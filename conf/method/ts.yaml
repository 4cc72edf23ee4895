# The ILP over the cycles of highest topological score.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/preselection_method@_here_
  - _self_

_target_: pcycle_lab.Ts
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
