# No sensitivity run
name: none
samples: 1024
factors: null
outputs: null
tolerance: null
max_samples: 262144
tornado: true
