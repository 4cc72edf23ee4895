# Successive rerouting: the heuristic of the schemes span, dedicated and shared.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/greedy_method@_here_
  - _self_

_target_: pcycle_lab.Greedy
