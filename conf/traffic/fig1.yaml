# A reconstruction of the working units in the letter's Fig. 1.
defaults:
  - /schema/fig1_traffic@_here_
  - _self_

scale: 1
