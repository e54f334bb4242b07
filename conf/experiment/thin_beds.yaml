# @package _global_
# Isolated and laminated beds, above and below tuning, by the full wave, with three fluids and Sobol
defaults:
  - override /engine: fullwave

avo:
  # Under tuning, the top's own time falls on the flank of its loop, where no interpreter would read it.
  pick: event

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      model: isolated,laminated
      ++model.thickness_tuning: 4,0.35
