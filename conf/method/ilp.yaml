# The ILP over all candidates.
defaults:
  - /schema/method@_here_
  - _self_

_target_: pcycle_lab.Ilp
