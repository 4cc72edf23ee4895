# The lowest free block of any route.
# conf/write_choices.py writes this file from the part's record.
defaults:
  - /schema/lowest_fit_policy@_here_
  - _self_

# The routes of each pair, and the backups of each route.
paths: 5
# What makes a route short: `km` or `hops`.
order: km
