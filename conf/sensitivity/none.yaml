# No sensitivity run
name: none
samples: 1024
factors: null
correlations: []
from_well: false
outputs: null
tolerance: null
max_samples: 262144
emulator: null
tornado: true
