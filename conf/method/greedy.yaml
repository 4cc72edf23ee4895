# Successive rerouting: the heuristic of the schemes span, dedicated and shared.
defaults:
  - /schema/method@_here_
  - _self_

_target_: pcycle_lab.Greedy
