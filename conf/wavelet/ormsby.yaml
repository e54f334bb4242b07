# A trapezoidal spectrum
name: ormsby
corners_hz: [5, 10, 50, 60]
frequency_scale: 1
phase_deg: 0
minimum_phase: false
polarity: normal
