# A file in any format of docs/reference/formats.md.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/file_network@_here_
  - _self_

# The file that holds the network.
path: ???
# The file's decimal mark, `point` or `comma`, where the reader cannot tell.
decimal: null
# The file's text encoding, such as `cp1252`, where the reader cannot tell.
encoding: null
# The column or attribute that holds the lengths.
length_column: null
# The two columns that name the ends, as `[A,B]`, where the reader cannot tell.
end_columns: null
