# Only the columns of every row.
# conf/write_choices.py writes this file from the part's record.
{}
