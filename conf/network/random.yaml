# A seeded, 2-connected network.
defaults:
  - /schema/random_network@_here_
  - _self_

nodes: 15
spans: null # null gives 1.75 spans a node
seed: null # null follows the run's seed
shape: geographic # or even
