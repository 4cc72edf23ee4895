# The letter's: one lightpath at a time, under the weight 1 / free capacity.
# conf/write_choices.py writes this file from the part's record.
{}
