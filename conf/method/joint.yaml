# Working routes and p-cycles chosen together.
defaults:
  - /schema/joint_method@_here_
  - _self_

_target_: pcycle_lab.Joint
paths: 3
