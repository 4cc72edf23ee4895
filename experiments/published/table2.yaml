# The letter's Table II, and what its text says of it. Several experiments compare with these.
published:
  nodes: { net2: 11, net3: 15, net4: 19 }
  redundancy: # %
    distributed:
      net2: { ilp: 64.7, er: 72.5, ts: 71.2, ae: 68.4 }
      net3: { ilp: 52.8, er: 60.6, ts: 59.5, ae: 55.2 }
      net4: { ilp: 41.8, er: 47.1, ts: 45.8, ae: 43.2 }
    centralized:
      net2: { ilp: 68.5, er: 72.5, ts: 83.2, ae: 80.5 }
      net3: { ilp: 56.5, er: 60.2, ts: 70.8, ae: 68.3 }
      net4: { ilp: 45.4, er: 49.6, ts: 60.9, ae: 58.8 }
  # in percentage points
  er_above_optimum: [5.3, 7.8]
  centralized_preselection_above_optimum: [12, 15]
  centralized_preselection_above_er: [8, 10]
