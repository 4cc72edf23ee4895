# The usual COST239 demands: 176 lightpaths each way.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/cost239_traffic@_here_
  - _self_

# Multiplies every demand before it is rounded up.
scale: 1.0
# Whether each pair has the same demand both ways. Null means yes in a bidirectional design, and
# else no.
symmetric: null
