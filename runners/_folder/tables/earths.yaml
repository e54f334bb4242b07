# Earths
elastic:
  summary: >-
    The layers at the reference column, with `epsilon` and `delta` if any is anisotropic.
  columns: >-
    fluid layer name in_target top_m thickness_m vp_m_s vs_m_s rho_g_cc epsilon delta
phases:
  summary: >-
    Brine, oil and gas as the model's pores hold them. A phase that does not exist there has no modulus or density.
  columns: >-
    phase temperature_c pressure_mpa k_gpa rho_g_cc
