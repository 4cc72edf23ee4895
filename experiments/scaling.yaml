defaults:
  - /schema/experiment@_here_
  - _self_

title: "Scaling: where each method gives out"
kind: scaling
sweep:
  network: random # 1.75 spans a node
  network.nodes: [10, 15, 20, 25, 30, 35, 40, 50, 70, 100, 150, 200]
  traffic: distributed
  method: [ilp, er, ts, ae, colgen, joint]
  seed: range(3)
  gap: 0.01
  time_limit_s: 30
  measure_memory: true
quick:
  network.nodes: [10, 15]
  seed: 0
  time_limit_s: 2
keeps: [network]
