# 0 to max_lightpaths to and from one hub.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/centralized_traffic@_here_
  - _self_

# Multiplies every demand before it is rounded up.
scale: 1.0
# Whether each pair has the same demand both ways. Null means yes in a bidirectional design, and
# else no.
symmetric: null
# The most lightpaths that a pair of nodes can draw.
max_lightpaths: 10
# The node at one end of every demand. Null means the node of highest degree, ties by name.
hub: null
