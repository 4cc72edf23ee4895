# NSFNET as papers on dynamic traffic use it: 14 nodes, 22 spans, with lengths.
defaults:
  - /schema/bundled_network@_here_
  - _self_
