defaults:
  - /schema/experiment@_here_
  - published/first_fit@_here_
  - _self_

title: "First fit: our blocking beside published values"
command: simulate
kind: first_fit
sweep:
  requests: 4000000
cases:
  - ${..published.curves[0].keys}
  - ${..published.curves[1].keys}
  - ${..published.curves[2].keys}
  - ${..published.curves[3].keys}
quick:
  requests: 50000
keeps: [network, traffic, scheme, wavelengths, model, spectrum, load_erlang]
