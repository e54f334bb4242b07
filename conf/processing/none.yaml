# No processing, or your own list in processing.steps
defaults:
  - shared/steps
  - _self_

name: none
steps: []
