# Cycles that are designed for the traffic pattern.
# conf/write_choices.py writes this file from the part's record.
{}
