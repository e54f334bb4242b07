# Sobol's first-order and total shares of variance
name: sobol
samples: 1024
factors: null
correlations: []
from_well: false
outputs: null
tolerance: null
max_samples: 262144
emulator: null
tornado: true
second_order: false
