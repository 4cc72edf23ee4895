defaults:
  - /schema/experiment@_here_
  - published/table2@_here_
  - _self_

title: "Calibration: the span counts of Table II's stand-ins"
kind: calibration
sweep:
  network: random
  network.shape: even
  traffic: distributed
  method: colgen
  gap: 0.003 # At most 0.4 points. The last unit of a proof can take minutes on these networks.
  time_limit_s: 600
  seed: range(100, 120) # Table II uses none of these draws.
cases:
  - { network.nodes: 11, network.spans: "range(14, 21)" }
  - { network.nodes: 15, network.spans: "range(23, 30)" }
  - { network.nodes: 19, network.spans: "range(33, 40)" }
quick:
  network.nodes: 11
  network.spans: [16, 17, 18]
  seed: [100, 101]
keeps: [network]
