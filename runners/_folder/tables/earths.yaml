# Earths
elastic:
  summary: >-
    The layers at the reference column.
  columns: >-
    fluid layer name in_target top_m thickness_m vp_m_s vs_m_s rho_g_cc
