# A stand-in for the letter's Net3, of which only its 15 nodes are known.
defaults:
  - /schema/stand_in_network@_here_
  - _self_

source: atlanta
