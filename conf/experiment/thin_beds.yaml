# @package _global_
# Isolated and laminated beds, above and below tuning, with three fluids and Sobol
avo:
  # On the horizon, convolution gives a very thin laminated gas bed a positive gradient that is not real.
  # See "What convolution leaves in a vanishing bed" in docs/thin-beds.md.
  pick: event

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      model: isolated,laminated
      ++model.thickness_tuning: 4,0.35
