# The letter's Fig. 1: a ring of six nodes with one chord.
defaults:
  - /schema/bundled_network@_here_
  - _self_
