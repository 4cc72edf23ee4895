# How much of the time lightpaths are down, if up to two spans are cut at once.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/availability_metric@_here_
  - _self_

# How often 1,000 km of span are cut in a year.
cuts_per_1000km_year: 3.0
# The mean hours that a repair takes.
repair_h: 12.0
