# COST239 as papers on dynamic traffic use it, with every length doubled.
defaults:
  - /schema/bundled_network@_here_
  - _self_
