# A bed from a well
well_rock:
  summary: >-
    The rock that `model.well` took: the seal, the sand as logged, dry and with each fluid, and the floor,
    which the model does not use.
  columns: >-
    rock fluid top_m base_m thickness_m vp_m_s vs_m_s rho_g_cc k_gpa g_gpa porosity vsh
well_rock_logs:
  summary: >-
    The logs around its zone, with the samples that were taken as sand and as seal.
  columns: >-
    depth_m tvd_m vp_m_s vs_m_s rho_g_cc vsh taken_as vp_predicted vs_predicted rho_predicted
