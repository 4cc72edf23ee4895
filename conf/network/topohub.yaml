# A network of the topohub package, such as sndlib/germany50.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/topohub_network@_here_
  - _self_

# Its name in TopoHub, such as `sndlib/germany50`.
name: ???
