# Every cycle that the limits allow.
# conf/write_choices.py writes this file from the part's record.
{}
