# Sensitivity
samples:
  summary: >-
    Every case. A column for each factor, named by its key, and for each output comes before `failure`.
  columns: >-
    sample fluid failure
sensitivity:
  summary: >-
    The indices. `other_factor` is that of a second-order index.
  columns: >-
    method fluid output factor index value conf other_factor samples_used reason
convergence:
  summary: >-
    The indices at each smaller N.
  columns: >-
    method fluid output factor index value conf other_factor samples_used reason samples
main_effects:
  summary: >-
    The mean output in slices of each factor's range.
  columns: >-
    fluid output factor factor_value label mean count
tornado:
  summary: >-
    Each factor at the ends of its range, with the others at their medians.
  columns: >-
    fluid output factor low high at_median at_low at_high
emulator:
  summary: >-
    Where the indices are an emulator's: its mean squared error on held-out cases, as a share of the variance.
  columns: >-
    fluid output held_out_error
failures:
  summary: >-
    Why samples failed, if any did.
  columns: >-
    fluid reason count share
