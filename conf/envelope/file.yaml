# The cycles of a saved p-cycle design, with conversion.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/file_envelope@_here_
  - _self_

# A design file of the scheme `pcycle`.
path: ???
