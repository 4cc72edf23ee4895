# One span cut at a time.
# conf/write_choices.py writes this file from the part's record.
{}
