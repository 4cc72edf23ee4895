# One span cut, or all the spans of one shared-risk group.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/group_failures@_here_
  - _self_

# A table `group,source,target` of the groups.
path: ???
