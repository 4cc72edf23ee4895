# Column generation: a design and a proved bound, with or without a list of cycles.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/colgen_method@_here_
  - _self_

_target_: pcycle_lab.Colgen
# How new cycles are found: `auto`, `list`, `diagram` or `cuts`.
pricing: auto
