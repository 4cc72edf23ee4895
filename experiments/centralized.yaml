defaults:
  - /schema/experiment@_here_
  - published/table2@_here_
  - _self_

title: "Centralized traffic: other readings, against Table II"
kind: centralized
sweep:
  network: random # The draws of Table II's ensembles.
  network.shape: even
  traffic: centralized
  method: colgen
  time_limit_s: 20 # Nearly every proof takes under a second. The table marks any that does not end.
  seed: range(10)
cases: # Each changes one thing: the routing, the load or the hub.
  - { network.nodes: 11, network.spans: 18, routing: [free_capacity, hops, km] }
  - { network.nodes: 11, network.spans: 18, traffic.max_lightpaths: [20, 40, 80] }
  - network.nodes: 11
    network.spans: 18
    traffic.hub: [N01, N02, N03, N04, N05, N06, N07, N08, N09, N10, N11]
  - { network.nodes: 15, network.spans: 26, routing: [free_capacity, hops, km] }
  - { network.nodes: 15, network.spans: 26, traffic.max_lightpaths: [20, 40, 80] }
  - network.nodes: 15
    network.spans: 26
    traffic.hub: [N01, N02, N03, N04, N05, N06, N07, N08, N09, N10, N11, N12, N13, N14, N15]
  - { network.nodes: 19, network.spans: 37, routing: [free_capacity, hops, km] }
  - { network.nodes: 19, network.spans: 37, traffic.max_lightpaths: [20, 40, 80] }
  - network.nodes: 19
    network.spans: 37
    traffic.hub: [N01, N02, N03, N04, N05, N06, N07, N08, N09, N10, N11, N12, N13, N14, N15, N16, N17, N18, N19]
quick:
  seed: 0
keeps: [network, traffic]
