# @package _global_
# What drives A and B in five models: isolated, laminated, wedge, BSR and pull-up, by Sobol on the full wave
defaults:
  - override /fluids: for_model/${model}
  - override /engine: fullwave

sensitivity:
  samples: 512
  outputs: [intercept, gradient]

discrimination:
  enabled: false

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      model: isolated,laminated,wedge,bsr,carbonate_pullup
