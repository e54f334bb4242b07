# PAWN: how far fixing a factor moves the output's cumulative distribution
name: pawn
samples: 2048
factors: null
outputs: null
tolerance: null
max_samples: 65536
tornado: true
slices: 10
