defaults:
  - /schema/experiment@_here_
  - _self_

title: "Fig. 2: COST239 against the length limit"
kind: fig2
sweep:
  network: cost239
  traffic: [distributed, centralized]
  seed: range(10)
  time_limit_s: 10
cases:
  - method: [ilp, er, ts, ae, colgen]
    max_length_km: [3000, 3500, 4000, 4500, 5000, 5500, 6000, 6500, 7000, null]
  # The other reading of "500 cycles". Fewer limits keep the whole run within ten minutes.
  - method: [ts, ae]
    method.directed: true
    max_length_km: [4000, 5000, 6000, null]
quick:
  max_length_km: [3000, 4000]
  seed: range(2)
  time_limit_s: 1

published: # differences are in percentage points of redundancy
  er_above_optimum_max: 5
  centralized_preselection_above_optimum: 15
  centralized_preselection_above_er: 10
  distributed_time_s: # at the first and the last limit, on a 2.4 GHz Pentium 4
    ilp: [1.9, 55]
    er: [0.15, 2]
    preselection: [0.85, 0.85]
