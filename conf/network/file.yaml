# A file in any format of docs/reference/formats.md.
defaults:
  - /schema/file_network@_here_
  - _self_

path: ???
decimal: null # point or comma; null decides from the file
encoding: null
length_column: null # null lets the reader find it
end_columns: null
