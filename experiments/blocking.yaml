defaults:
  - /schema/experiment@_here_
  - _self_

title: "Blocking: the load that each scheme carries"
command: simulate
kind: blocking
sweep: # With the default 64 wavelengths and full conversion, or 320 slots.
  requests: 2000000
cases: # Each curve goes from about 0.01% to 10%, and its loads lie closest around 1%.
  - network: cost239
    spectrum: wavelengths
    scheme: none
    load_erlang: [900, 1000, 1100, 1160, 1220, 1280, 1400, 1550, 1750]
  - network: cost239
    spectrum: wavelengths
    scheme: dedicated
    load_erlang: [410, 450, 490, 510, 530, 560, 610, 700]
  - network: cost239
    spectrum: wavelengths
    scheme: shared
    load_erlang: [600, 680, 760, 810, 850, 900, 1000, 1120, 1250]
  - network: cost239
    spectrum: wavelengths
    scheme: pcycle
    load_erlang: [750, 825, 900, 950, 1000, 1050, 1120, 1200, 1300]
  - network: cost239
    spectrum: slots
    scheme: none
    load_erlang: [1150, 1275, 1400, 1500, 1575, 1650, 1850, 2150, 2550]
  - network: cost239
    spectrum: slots
    scheme: dedicated
    load_erlang: [520, 570, 620, 655, 685, 720, 820, 950]
  - network: cost239
    spectrum: slots
    scheme: shared
    load_erlang: [680, 760, 840, 890, 940, 1000, 1120, 1280, 1480]
  - network: cost239
    spectrum: slots
    scheme: pcycle
    load_erlang: [295, 350, 420, 475, 510, 550, 650, 780, 920]
  - network: nsfnet22
    spectrum: wavelengths
    scheme: none
    load_erlang: [450, 500, 560, 610, 650, 690, 780, 900, 1030]
  - network: nsfnet22
    spectrum: wavelengths
    scheme: dedicated
    load_erlang: [230, 255, 280, 295, 310, 330, 360, 400]
  - network: nsfnet22
    spectrum: wavelengths
    scheme: shared
    load_erlang: [300, 340, 380, 410, 430, 460, 520, 600, 680]
  - network: nsfnet22
    spectrum: wavelengths
    scheme: pcycle
    load_erlang: [330, 380, 430, 460, 485, 510, 560, 620, 690]
  - network: nsfnet22
    spectrum: slots
    scheme: none
    load_erlang: [300, 350, 400, 450, 480, 510, 600, 720, 870]
  - network: nsfnet22
    spectrum: slots
    scheme: dedicated
    load_erlang: [130, 150, 165, 175, 185, 200, 225, 255]
  - network: nsfnet22
    spectrum: slots
    scheme: shared
    load_erlang: [180, 200, 225, 245, 260, 280, 320, 370, 420]
  - network: nsfnet22
    spectrum: slots
    scheme: pcycle
    load_erlang: [140, 160, 180, 200, 215, 235, 260, 300, 350]
quick:
  requests: 160000 # Enough for an interval at the highest load.
keeps: [network, traffic, scheme, wavelengths, model, spectrum, load_erlang]
