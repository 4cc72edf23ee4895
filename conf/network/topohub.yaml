# A network of the topohub package, such as sndlib/germany50.
defaults:
  - /schema/topohub_network@_here_
  - _self_

name: ???
