defaults:
  - /schema/experiment@_here_
  - _self_

title: "Fig. 2: COST239 against the length limit"
kind: fig2
proved: true
sweep:
  network: cost239
  traffic: [distributed, centralized]
  method: [ilp, er, ts, ae]
  max_length_km: [3000, 3500, 4000, 4500, 5000, 5500, 6000, 6500, 7000, null]
  seed: range(10)
  time_limit_s: 10
cases:
  - {}
  - role: directed_reading # The other reading of "500 cycles".
    method: [ts, ae]
    method.directed: true
    max_length_km: [4000, 5000, 6000, null]
  - { role: second_reading, method: [er, ae], method.weighted: true, method.score_per: km }
timed: # Fig. 2(b). CBC would spend most of its time on the last unit of a proof.
  gap: 0.01
quick:
  max_length_km: [4000, 5000, 6000]
  seed: range(4)
  timed: { seed: range(3), gap: 0.03, time_limit_s: 2 }

published: # differences are in percentage points of redundancy
  er_above_optimum_max: 5
  centralized_preselection_above_optimum: 15
  centralized_preselection_above_er: 10
  distributed_time_s: # at the first and the last limit, on a 2.4 GHz Pentium 4
    ilp: [1.9, 55]
    er: [0.15, 2]
    preselection: [0.85, 0.85]
