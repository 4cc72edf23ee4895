# First-fit blocking from Doherty, Matzner, Sadeghi, Bayvel and Beghelli, "Reinforcement learning for
# dynamic resource allocation in optical networks: hype or hope?"
# (2025, arXiv 2502.12804), as recorded in micdoh/XLRON.
# Each curve has a blocking for each of its loads, and its standard deviation between short runs.
# Its other keys are at their defaults: no protection, uniform traffic, and five routes by km.
published:
  source: Doherty, Matzner, Sadeghi, Bayvel and Beghelli (2025, arXiv 2502.12804), as recorded in micdoh/XLRON
  curves:
    - setting: DeepRMSA
      keys:
        network: nsfnet22
        spectrum: slots
        spectrum.slots: 100
        holding: truncated
        load_erlang: [154, 168, 182, 196, 210, 250]
      blocking_pct: [0.78, 1.11, 1.59, 2.19, 2.87, 5.13]
      sd_pct: [0.10, 0.15, 0.22, 0.28, 0.29, 0.32]
    - setting: DeepRMSA
      keys:
        network: cost239_long
        spectrum: slots
        spectrum.slots: 100
        holding: truncated
        load_erlang: [368, 391, 414, 437, 460, 600]
      blocking_pct: [0.78, 1.03, 1.46, 1.84, 2.39, 6.69]
      sd_pct: [0.21, 0.24, 0.27, 0.34, 0.31, 0.35]
    - setting: MaskRSA
      keys:
        network: nsfnet22
        spectrum: slots
        spectrum.slots: 80
        spectrum.guard: 0
        spectrum.max_gbps: 50
        model.mode: bidirectional
        load_erlang: [80, 90, 100, 110, 120, 130, 140, 150, 160]
      blocking_pct: [0.33, 0.66, 1.08, 1.68, 2.31, 3.22, 4.09, 5.11, 6.25]
      sd_pct: [0.04, 0.09, 0.10, 0.10, 0.18, 0.15, 0.19, 0.22, 0.25]
    - setting: PtrNet
      keys:
        network: nsfnet22
        wavelengths: 40
        model.conversion: none
        model.mode: bidirectional
        load_erlang: [180, 190, 200, 210, 220, 230, 240]
      blocking_pct: [0.91, 1.23, 1.67, 1.98, 2.47, 2.99, 3.81]
      sd_pct: [0.28, 0.28, 0.31, 0.34, 0.43, 0.48, 0.71]
