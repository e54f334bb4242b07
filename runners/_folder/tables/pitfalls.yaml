# Pitfalls
pitfalls:
  summary: >-
    For each hydrocarbon and each cause, the brine case that comes closest, nearest first. The same command with
    `engine` and `overrides` gives it. `mimics` is whether noise could hide the rest; if so, `settled_by` is
    `wider angles`, `less noise`, `wider angles and less noise` or `nothing`.
  columns: >-
    fluid cause overrides engine intercept gradient mimics distance settled_by snr_needed
pitfall_paths:
  summary: >-
    A and B of brine at each `value` of a cause's key, or on the way to its closest case if it has several keys.
  columns: >-
    fluid cause value intercept gradient
pitfall_ranges:
  summary: >-
    The ranges that were searched.
  columns: >-
    cause family key low high
pitfall_reach:
  summary: >-
    The span of brine's A and B over the cases that were tried for each cause.
  columns: >-
    cause least_intercept greatest_intercept least_gradient greatest_gradient
