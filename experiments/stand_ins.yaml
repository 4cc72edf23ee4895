defaults:
  - /schema/experiment@_here_
  - published/table2@_here_
  - _self_

title: 'Table II on named networks, and under each reading of "500 cycles"'
kind: stand_ins
proved: true
sweep:
  traffic: [distributed, centralized]
  method: [ilp, er, ts, ae]
  method.cover: true
  seed: range(10)
cases:
  # 7% of the cycles, as in Table II
  - { network: net2, network.source: [even, njlata], method.share: 0.07 }
  - { network: net3, network.source: [even, atlanta, bellcore], method.share: 0.07 }
  - { network: net4, network.source: [even, eon], method.share: 0.07 }
  # 500 cycles, counted without and with their direction
  - { network: net2, network.source: [even, njlata], method.directed: [false, true] }
  - { network: net3, network.source: [even, atlanta, bellcore], method.directed: [false, true] }
  - { network: net4, network.source: [even, eon], method.directed: [false, true] }
quick:
  network: net2
  network.source: [even, njlata]
  seed: range(2)
keeps: [max_length_km]
