# Inversion
tied_logs:
  summary: >-
    The logs on the seismic's time axis.
  columns: >-
    fluid well time_s zp_m_s_g_cc zs_m_s_g_cc rho_g_cc vp_vs poisson_ratio lambda_rho_gpa_g_cc mu_rho_gpa_g_cc
    zp_zs_gpa_g_cc ei_m_s_g_cc vp_m_s vs_m_s porosity vs_predicted in_zone target
well_inversion:
  summary: >-
    The starting, inverted and blind models at each well.
  columns: >-
    fluid well time_s source zp_m_s_g_cc zs_m_s_g_cc rho_g_cc vp_vs poisson_ratio lambda_rho_gpa_g_cc
    mu_rho_gpa_g_cc zp_zs_gpa_g_cc ei_m_s_g_cc zp_sd_pct zs_sd_pct rho_sd_pct
well_match:
  summary: >-
    How those match the logs.
  columns: >-
    fluid well blind property start_error_pct error_pct correlation coverage
trends:
  summary: >-
    The lines of ln Zs and ln ρ against ln Zp.
  columns: >-
    fluid k kc m mc
separation:
  summary: >-
    How well each log property picks out the target.
  columns: >-
    fluid property auc target_is best_cut_iou target_mean rest_mean outside_mean outside_auc rank
target_limits:
  summary: >-
    The limits that map the target.
  columns: >-
    fluid property low high
maps:
  summary: >-
    Means over the zone at each trace: of the inverted properties, or of the predicted log by each method.
  columns: >-
    fluid x_m y_m cdp inline crossline distance_m seismic_correlation target_ms true_target_ms zp_m_s_g_cc
    zs_m_s_g_cc rho_g_cc vp_vs poisson_ratio lambda_rho_gpa_g_cc mu_rho_gpa_g_cc zp_zs_gpa_g_cc ei_m_s_g_cc
    structure_s near_amplitude far_amplitude impedance linear pnn true outside_pct
zone_maps:
  summary: >-
    The two-way time of each of `study.crossplot_zones` at each trace, within the reservoir interval.
  columns: >-
    fluid x_m y_m cdp inline crossline distance_m zone thickness_ms
well_avo:
  summary: >-
    Each stack's amplitude on the top horizon at each well, over its wavelet's. `source` is the seismic, the
    logs as they are, or a fluid in the zone.
  columns: >-
    fluid well source angle_deg amplitude
