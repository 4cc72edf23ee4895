# Demands in proportion to the product of the two nodes' degrees.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/gravity_traffic@_here_
  - _self_

# Multiplies every demand before it is rounded up.
scale: 1.0
# Whether each pair has the same demand both ways. Null means yes in a bidirectional design, and
# else no.
symmetric: null
# The lightpaths of all pairs together. Null means 5 for each ordered pair.
total: null
