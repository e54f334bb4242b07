# Sobol's first-order and total shares of variance
name: sobol
samples: 1024
factors: null
outputs: null
tolerance: null
max_samples: 262144
tornado: true
second_order: false
