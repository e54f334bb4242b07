# @package acquisition
# What the marine and land surveys share. The angles are those that processing converts the offsets to.
angles_deg: [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30]
channels: 240
interval_ms: 2
start_s: null
record_s: null
transmission: true
q: null
noise_reflectivity: null
dead_channels_pct: 0
noisy_channels_pct: 0
reversed_channels_pct: 0
