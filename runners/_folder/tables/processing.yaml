# Processing
velocities:
  summary: >-
    The velocity picks, in a form that `data.velocities` reads.
  columns: >-
    fluid cdp inline crossline x_m time_s vrms_m_s vint_m_s semblance true_vrms_m_s
stacks:
  summary: >-
    What was done to each of `data.stacks` as it was read, its noise, and its weight in AVO fits.
  columns: >-
    fluid file min_angle_deg max_angle_deg traces shift_ms phase_deg scale correlation noise_pct weight
field_steps:
  summary: >-
    Each step that measures whether it is needed: what it found, and whether it was applied.
  columns: >-
    fluid step applied finding
trace_edits:
  summary: >-
    The traces that were dropped as dead or noisy, or turned over as reversed. Positions are along the line.
  columns: >-
    fluid cdp source_m receiver_m offset_m fault
stations:
  summary: >-
    What each surface-consistent step found at each source and receiver, and took out: a delay, a gain, or
    a filter of that RMS.
  columns: >-
    fluid step station position_m traces delay_ms gain_db filter_db
