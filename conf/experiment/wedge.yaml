# @package _global_
# The tuning study on a wedge of sand, with brine, oil and gas
defaults:
  - override /study: tuning
  - override /model: wedge
