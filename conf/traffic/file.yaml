# Demands from a list or a matrix.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/file_traffic@_here_
  - _self_

# Multiplies every demand before it is rounded up.
scale: 1.0
# Whether each pair has the same demand both ways. Null means yes in a bidirectional design, and
# else no.
symmetric: null
# The volume that one wavelength carries.
channel: 1.0
# The file that holds the demands or the working units.
path: ???
# The file's decimal mark, `point` or `comma`, where the reader cannot tell.
decimal: null
# The file's text encoding, such as `cp1252`, where the reader cannot tell.
encoding: null
# The column that holds the volumes.
volume_column: null
# The two columns that name the ends, as `[A,B]`, where the reader cannot tell.
end_columns: null
