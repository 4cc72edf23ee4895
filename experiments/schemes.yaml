defaults:
  - /schema/experiment@_here_
  - _self_

title: "Schemes: capacity against the length of restored routes"
kind: schemes
sweep:
  network: [cost239, nsfnet, bellcore]
  traffic: distributed
  method: colgen
  seed: range(3)
  gap: 0.01
  time_limit_s: 60
cases:
  - { scheme: [pcycle, ring, span, dedicated, shared, fipp] }
  - { scheme: [dedicated, shared, fipp], failures: nodes }
quick:
  network: nsfnet
  seed: 0
  time_limit_s: 1
keeps: [method, scheme, failures]
