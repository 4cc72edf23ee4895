defaults:
  - /schema/experiment@_here_
  - published/table2@_here_
  - _self_

title: "Density: Table II's claims on geographic random networks"
kind: density
proved: true
sweep:
  network: random # Each seed draws a network of its own.
  traffic: [distributed, centralized]
  method: [ilp, er, ts, ae]
  method.share: 0.07 # Preselection as in Table II.
  method.cover: true
  seed: range(10)
cases: # average degree 3, 3.5, 4 and 4.5
  - { network.nodes: 11, network.spans: [17, 19, 22, 25] }
  - { network.nodes: 15, network.spans: [23, 26, 30, 34] }
  - { network.nodes: 19, network.spans: [29, 33, 38, 43] }
quick:
  network.nodes: 11
  network.spans: [17, 19, 22]
  seed: range(2)
keeps: [network]
