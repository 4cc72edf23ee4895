defaults:
  - /schema/experiment@_here_
  - _self_

title: "Scaling: where each method gives out"
kind: scaling
sweep:
  network: random # 1.75 spans a node
  traffic: distributed
  seed: range(3)
  gap: 0.01
  time_limit_s: 30
  measure_memory: true
cases: # A method stops at about the first size that defeats it.
  - { method: ilp, network.nodes: [10, 15, 20, 25] }
  - { method: [er, ts, ae], network.nodes: [10, 15, 20, 25, 30, 40] }
  - { method: joint, network.nodes: [10, 15, 20, 25, 30, 40, 70] }
  - { method: colgen, network.nodes: [10, 15, 20, 25, 30, 40, 70, 100, 200, 300] }
quick:
  network.nodes: [10, 12]
  seed: 0
  time_limit_s: 2
keeps: [network]
