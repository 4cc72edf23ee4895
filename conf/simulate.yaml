# The settings of one simulation. docs/reference/settings.md explains each.
defaults:
  - schema/simulate@_global_
  - network: cost239
  - traffic: uniform
  - spectrum: wavelengths
  - policy: first_fit
  - envelope: auto
  - _self_
  - override hydra/launcher: joblib
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0
scheme: none

load_erlang: 100
holding: exponential
requests: 100000
warmup: auto
precision: null

wavelengths: 64
model:
  mode: unidirectional
  conversion: null

out: simulations
save_state: false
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
