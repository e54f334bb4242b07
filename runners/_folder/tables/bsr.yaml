# Gas hydrate
bsr_picks:
  summary: >-
    The seafloor and the BSR at each CDP.
  columns: >-
    fluid cdp x_m y_m distance_m seafloor_time_s bsr_time_s
bsr_events:
  summary: >-
    Every event that was tested.
  columns: >-
    fluid event cdp distance_m time_s amplitude is_bsr
bsr_criteria:
  summary: >-
    How each event meets each criterion of a BSR.
  columns: >-
    fluid event criterion value unit limit met
bsr_curve:
  summary: >-
    The BSR's amplitude against angle, with the spread of the fitted rocks.
  columns: >-
    fluid angle_deg amplitude error p10 p50 p90
bsr_fit:
  summary: >-
    The rock at the BSR and the seafloor's coefficient, after the fit and before it.
  columns: >-
    fluid quantity p10 p50 p90 prior_p10 prior_p90 true
bsr_draws:
  summary: >-
    Rocks of equal weight from that fit.
  columns: >-
    fluid hydrate_saturation gas_saturation porosity above_vp_m_s above_vs_m_s above_rho_g_cc beneath_vp_m_s
    beneath_vs_m_s beneath_rho_g_cc seafloor_coefficient
bsr_truth:
  summary: >-
    The model's own seafloor and base of stability.
  columns: >-
    fluid distance_m seafloor_time_s base_time_s
