# A wavelet from a text file
name: file
path: null
dt_s: null
frequency_scale: 1
phase_deg: 0
minimum_phase: false
polarity: normal
