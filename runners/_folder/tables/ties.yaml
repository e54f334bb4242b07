# Well ties
ties:
  summary: >-
    The tie of each well, with what chance would give. `tied_s` is the window's length, less its gaps.
  columns: >-
    fluid well x_m y_m cdp inline crossline distance_m window_start_s window_end_s tied_s shift_ms
    phase_deg stretch_pct correlation_before correlation_shifted correlation chance_median chance_95
tie_traces:
  summary: >-
    The seismic and the synthetic at each well.
  columns: >-
    fluid well stack time_s seismic synthetic untied
tie_logs:
  summary: >-
    The logs at their tied times, four times as finely as the seismic. A repaired sample counts as predicted.
  columns: >-
    fluid well time_s depth_m tvdss_m vp_m_s vs_m_s rho_g_cc gr_api vsh porosity vp_predicted rho_predicted
    vs_predicted
wavelets:
  summary: >-
    The wavelet of each stack.
  columns: >-
    fluid stack time_s amplitude
time_depth:
  summary: >-
    Time against depth, after the tie and before it.
  columns: >-
    fluid well depth_m time_s untied_time_s
tops:
  summary: >-
    The wells' tops, with their tied times.
  columns: >-
    fluid well top depth_m time_s tvdss_m
