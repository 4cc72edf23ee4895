defaults:
  - /schema/experiment@_here_
  - _self_

title: "Variants: what each costs or saves on COST239"
kind: variants
sweep:
  network: cost239
  traffic: distributed
  method: [er, colgen]
  seed: range(5)
  time_limit_s: 10
cases:
  - {} # the letter's model
  - { traffic.symmetric: true, model.mode: [unidirectional, bidirectional] }
  - { model.cost: km }
  - { model.conversion: none }
  - { method: joint }
  - { model.capacity: [report, enforce], fibres: 1, wavelengths: [24, 26, 28, 30, 32, 40] }
  - { max_hops: [4, 5, 6, 7, 8, 9, 10] }
quick:
  seed: 0
  time_limit_s: 1
