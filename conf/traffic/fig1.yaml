# A reconstruction of the working units in the letter's Fig. 1.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/fig1_traffic@_here_
  - _self_

# Multiplies every demand before it is rounded up.
scale: 1.0
