# A lightpath takes one wavelength on each arc.
# conf/write_choices.py writes this file from the part's record.
{}
