# Shapley's shares of variance, which allow for correlated factors
name: shapley
samples: 8192
factors: null
correlations: []
from_well: false
outputs: null
tolerance: null
max_samples: 1048576
emulator: null
tornado: true
