# Shapley's shares, with ranges and correlations from the logs of a well's zone and its seal
defaults:
  - shapley
  - _self_

from_well: true
