# A Ricker wavelet
name: ricker
frequency_hz: 30
phase_deg: 0
minimum_phase: false
polarity: normal
