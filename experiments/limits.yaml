defaults:
  - /schema/experiment@_here_
  - _self_

title: "Limits: the four methods against the length limit, on four networks"
kind: limits
stand_in: even # The named stand-ins have no lengths.
sweep:
  traffic: [distributed, centralized]
  method: [colgen, er, ts, ae] # colgen solves the problem of the ILP.
  method.engine: colgen
  gap: 0.005 # The last unit of a proof can take over ten minutes on these networks.
  time_limit_s: 600
  method.cover: true
  seed: range(10)
cases: # From about the least limit that every draw can meet, to where the optimum levels off.
  - { network: cost239, max_length_km: [3000, 3500, 4000, 5000, 6000, 7000] }
  - { network: net2, max_length_km: [6000, 7000, 8000, 9000, 10000, 12000] }
  - { network: net3, max_length_km: [6000, 7000, 8000, 9000, 10000, 12000] }
  - { network: net4, max_length_km: [5000, 6000, 7000, 8000, 10000, 12000] }
quick:
  network: [cost239, net2]
  max_length_km: [6000, 7000]
  seed: range(3)
keeps: [network]
