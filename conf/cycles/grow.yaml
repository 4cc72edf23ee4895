# Cycles grown from short ones, without a full list.
# conf/write_choices.py writes this file from the part's record.
{}
