# A lightpath takes a block of adjacent slots, the same on each arc.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/slots_spectrum@_here_
  - _self_

# The slots on each arc.
slots: 320
# The slots that each block adds as a guard.
guard: 1
# The lowest bit rate of a request.
min_gbps: 25
# The highest bit rate of a request.
max_gbps: 100
# Each one's reach in km, or null for any, and its Gb/s in one slot.
modulations: [[625, 50], [1250, 37.5], [2500, 25], [null, 12.5]]
