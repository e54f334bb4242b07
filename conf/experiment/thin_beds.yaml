# @package _global_
# Isolated and laminated beds, above and below tuning, with three fluids and Sobol
avo:
  # At the top of a very thin laminated bed, convolution's own error outweighs the gradient (docs/thin-beds.md).
  pick: event

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      model: isolated,laminated
      ++model.thickness_tuning: 4,0.35
