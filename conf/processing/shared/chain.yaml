# @package _global_
# With a chain, the samples of a sensitivity run are processed one at a time, so there are fewer of them.
defaults:
  - steps
  - _self_

sensitivity:
  samples: 32
