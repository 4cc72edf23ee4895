# Your own candidates: one cycle a line, with commas between the nodes.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/file_cycles@_here_
  - _self_

# A file with one cycle a line.
path: ???
