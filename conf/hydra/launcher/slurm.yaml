# A Slurm job array, one core a job. Needs the `slurm` extra.
# Add your site's settings as overrides, such as hydra.launcher.partition=short.
defaults:
  - submitit_slurm
  - _self_

cpus_per_task: 1
mem_gb: 4
timeout_min: 120
array_parallelism: 64
