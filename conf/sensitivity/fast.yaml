# Extended FAST: shares of variance from search curves
name: fast
samples: 2048
factors: null
correlations: []
from_well: false
outputs: null
tolerance: null
max_samples: 65536
emulator: null
tornado: true
harmonics: 4
