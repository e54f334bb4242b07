# PAWN: how far fixing a factor moves the output's cumulative distribution
name: pawn
samples: 2048
factors: null
correlations: []
from_well: false
outputs: null
tolerance: null
max_samples: 65536
emulator: null
tornado: true
slices: 10
