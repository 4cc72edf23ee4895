# The settings of one run. docs/reference/settings.md explains each.
defaults:
  - schema/run@_global_
  - network: cost239
  - traffic: distributed
  - routing: free_capacity
  - failures: spans
  - cycles: all
  - method: er # A scheme that er does not design takes its own heuristic.
  - metric: none
  - _self_
  - override hydra/launcher: joblib
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0
scheme: pcycle
max_length_km: null
max_hops: null

wavelengths: 64
fibres: auto
protection_fibres: 0

solver: cbc
time_limit_s: 60
gap: 0

max_cycles: 1000000
max_cycles_s: 60

model:
  mode: unidirectional
  cost: unit
  conversion: full
  capacity: report

out: out
write_model: null
recompute: false
measure_memory: false

# The store keeps each run's settings. Hydra's own files would add this machine's paths.
hydra:
  output_subdir: null
  job:
    name: pcycle-lab
    chdir: false
  sweep:
    subdir: .
