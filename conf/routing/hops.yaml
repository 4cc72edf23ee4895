# Each pair takes its path of fewest hops.
# conf/write_choices.py writes this file from the part's record.
{}
