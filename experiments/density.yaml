defaults:
  - /schema/experiment@_here_
  - _self_

title: "Density: Table II's claims on random networks"
kind: density
sweep:
  network: random # Each seed draws a network of its own.
  traffic: [distributed, centralized]
  method: [ilp, er, ts, ae, colgen]
  method.directed: [false, true]
  seed: range(10)
  time_limit_s: 10
cases: # average degree 3, 3.5, 4 and 4.5
  - { network.nodes: 11, network.spans: [17, 19, 22, 25] }
  - { network.nodes: 15, network.spans: [23, 26, 30, 34] }
  - { network.nodes: 19, network.spans: [29, 33, 38, 43] }
quick:
  seed: 0
  time_limit_s: 1
keeps: [network]

published: # Table II, in percentage points
  er_above_optimum: [5.3, 7.8]
  centralized_preselection_above_optimum: [12, 15]
  centralized_preselection_above_er: [8, 10]
