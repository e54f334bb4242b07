# Wells
in_situ_logs:
  summary: >-
    The well as it was logged, with its gaps filled.
  columns: >-
    well depth_m tvd_m vp_m_s vs_m_s rho_g_cc gr_api vsh porosity sw in_zone vp_predicted vs_predicted
    rho_predicted
logs:
  summary: >-
    The well with each fluid in its zone.
  columns: >-
    fluid depth_m vp_m_s vs_m_s rho_g_cc in_zone replaced unexplained
upscaled_logs:
  summary: >-
    Those logs after a running Backus average.
  columns: >-
    fluid depth_m vp_m_s vs_m_s rho_g_cc epsilon delta gamma
