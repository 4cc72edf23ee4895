# The ILP over the cycles of highest topological score.
defaults:
  - /schema/preselection_method@_here_
  - _self_

_target_: pcycle_lab.Ts
count: 500
directed: false
share: null # null keeps `count` cycles, however few the candidates
cover: false
engine: pulp # or colgen
