# Working units per arc (source,target,units). Nothing is routed.
defaults:
  - /schema/working_traffic@_here_
  - _self_

path: ???
decimal: null
encoding: null
volume_column: null # null lets the reader find it
end_columns: null
scale: 1
