# The demands that come with the network.
defaults:
  - /schema/embedded_traffic@_here_
  - _self_

channel: 1 # the volume of one wavelength
symmetric: null # null is true only in the bidirectional model
scale: 1
