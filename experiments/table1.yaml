defaults:
  - /schema/experiment@_here_
  - _self_

title: Fig. 1 and Table I
kind: table1
sweep:
  network: fig1
  traffic: fig1
  method: er
keeps: [network, traffic, routing, scheme, failures, cycles, max_length_km, max_hops, model]

published:
  cycles: # nodes in clockwise order
    - { name: "1", nodes: ["1", "2", "5", "4"], clockwise: 1.00, counter_clockwise: 0.75 }
    - { name: "2", nodes: ["1", "2", "3", "6", "5", "4"], clockwise: 1.33, counter_clockwise: 1.17 }
    - { name: "3", nodes: ["2", "3", "6", "5"], clockwise: 1.00, counter_clockwise: 1.00 }
