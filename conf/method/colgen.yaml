# Column generation: a design and a proved bound, with or without a list of cycles.
defaults:
  - /schema/colgen_method@_here_
  - _self_

_target_: pcycle_lab.Colgen
pricing: auto
