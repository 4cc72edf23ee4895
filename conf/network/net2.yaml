# A stand-in for the letter's Net2, of which only its 11 nodes are known.
defaults:
  - /schema/stand_in_network@_here_
  - _self_

source: njlata
