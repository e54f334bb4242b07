# Extended FAST: shares of variance from search curves
name: fast
samples: 2048
factors: null
outputs: null
tolerance: null
max_samples: 65536
tornado: true
harmonics: 4
