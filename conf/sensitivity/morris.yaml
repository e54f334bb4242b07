# Morris screening: few runs, for slow studies
name: morris
samples: 32
factors: null
outputs: null
tolerance: null
max_samples: 4096
tornado: true
levels: 4
