# Borgonovo's delta: how far fixing a factor moves the output's density
name: delta
samples: 2048
factors: null
correlations: []
from_well: false
outputs: null
tolerance: null
max_samples: 65536
emulator: null
tornado: true
