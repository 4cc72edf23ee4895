# Your own candidates: one cycle a line, with commas between the nodes.
defaults:
  - /schema/file_cycles@_here_
  - _self_

path: ???
