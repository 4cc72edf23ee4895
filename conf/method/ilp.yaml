# The ILP over all candidates.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/ilp_method@_here_
  - _self_

_target_: pcycle_lab.Ilp
