# Each pair takes its shortest path in km.
# conf/write_choices.py writes this file from the part's record.
{}
