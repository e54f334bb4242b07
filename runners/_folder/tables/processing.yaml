# Processing
velocities:
  summary: >-
    The velocity picks, in a form that `data.velocities` reads.
  columns: >-
    fluid cdp inline crossline x_m time_s vrms_m_s vint_m_s semblance true_vrms_m_s
