# Working routes and p-cycles chosen together.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/joint_method@_here_
  - _self_

_target_: pcycle_lab.Joint
# The shortest paths that each pair may choose from.
paths: 3
