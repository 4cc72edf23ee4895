# One span cut, or all the spans of one shared-risk group.
defaults:
  - /schema/group_failures@_here_
  - _self_

path: ??? # a table group,source,target
