# A seeded, 2-connected network.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/random_network@_here_
  - _self_

# The number of nodes.
nodes: 15
# The number of spans. Null means 1.75 spans a node.
spans: null
# The seed of the network alone. Null means the run's seed.
seed: null
# `geographic`, or `even` for degrees that differ by at most 1.
shape: geographic
