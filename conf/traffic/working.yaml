# Working units per arc (source,target,units). Nothing is routed.
defaults:
  - /schema/working_traffic@_here_
  - _self_

path: ???
decimal: null
encoding: null
