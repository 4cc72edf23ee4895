# One span cut, or one node with all its spans.
# conf/write_choices.py writes this file from the part's record.
{}
