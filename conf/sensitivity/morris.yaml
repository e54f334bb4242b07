# Morris screening: few runs, for slow studies
name: morris
samples: 32
factors: null
correlations: []
from_well: false
outputs: null
tolerance: null
max_samples: 4096
emulator: null
tornado: true
levels: 4
