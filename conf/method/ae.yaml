# The ILP over the cycles of highest a priori efficiency.
defaults:
  - /schema/ae_method@_here_
  - _self_

_target_: pcycle_lab.Ae
count: 500
directed: false
share: null # null keeps `count` cycles, however few the candidates
cover: false
engine: pulp # or colgen
score_per: cost # or km
