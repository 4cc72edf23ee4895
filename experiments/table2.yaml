defaults:
  - /schema/experiment@_here_
  - published/table2@_here_
  - _self_

title: "Table II: stand-ins for Net2, Net3 and Net4"
kind: table2
proved: true
stand_in: even # Each seed draws an evenly meshed network of its own.
sweep:
  network: [net2, net3, net4]
  traffic: [distributed, centralized]
  method: [ilp, er, ts, ae]
  method.share: 0.07 # The letter's 500 are 7% of COST239's directed cycles.
  method.cover: true
  seed: range(10)
  time_limit_s: 10
cases:
  - {}
  - { role: second_reading, method: [er, ae], method.weighted: true, method.score_per: km }
timed: # These runs only check the proofs against CBC.
  seed: range(2)
quick:
  seed: range(3)
  timed: { network: net2, seed: 0 }
keeps: [max_length_km] # Table II has no limit.
