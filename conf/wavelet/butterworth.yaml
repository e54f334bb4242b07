# A Butterworth band-pass
name: butterworth
low_hz: 8
high_hz: 55
order: 4
frequency_scale: 1
phase_deg: 0
minimum_phase: false
polarity: normal
