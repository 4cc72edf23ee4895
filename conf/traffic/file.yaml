# Demands from a list or a matrix.
defaults:
  - /schema/file_traffic@_here_
  - _self_

path: ???
channel: 1 # the volume of one wavelength
symmetric: null # null is true only in the bidirectional model
decimal: null
encoding: null
volume_column: null # null lets the reader find it
end_columns: null
scale: 1
