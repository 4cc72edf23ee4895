# A stand-in for the letter's Net4, of which only its 19 nodes are known.
defaults:
  - /schema/stand_in_network@_here_
  - _self_

source: eon
