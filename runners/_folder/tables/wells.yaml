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
log_quality:
  summary: >-
    Each well that has a flagged sample: its logs as logged and as used, and each sample's fault, which is empty, casing, stuck,
    cycle_skips, bad_hole or vp_vs.
  columns: >-
    well depth_m vsh over_gauge_m drho_g_cc vp_logged_m_s vp_m_s vp_flag vs_logged_m_s vs_m_s vs_flag rho_logged_g_cc rho_g_cc
    rho_flag
log_effects:
  summary: >-
    A and B of a well without noise, the same with no repairs, and the 95% interval that its predicted logs leave.
  columns: >-
    fluid intercept intercept_unrepaired intercept_low intercept_high gradient gradient_unrepaired gradient_low gradient_high
