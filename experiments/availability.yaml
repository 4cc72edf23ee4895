defaults:
  - /schema/experiment@_here_
  - _self_

title: "Availability: downtime against total capacity"
kind: availability
sweep:
  network.name: [sndlib/nobel-eu, sndlib/germany50]
  traffic: uniform
  routing: km # With it, nothing is drawn at random, so one seed is all.
  method: colgen
  gap: 0.01
  time_limit_s: 60
  metric: availability
cases:
  - { network: cost239, scheme: [pcycle, ring, span, dedicated, shared, fipp] }
  - { network: cost239, max_hops: [4, 5, 6, 8] }
  - { network: topohub, scheme: [pcycle, ring, span, dedicated, shared, fipp] }
  - { network: topohub, max_hops: [6, 8, 10, 12, 16] }
quick:
  network.name: sndlib/polska
  time_limit_s: 1
keeps: [method, scheme, metric, max_hops]
