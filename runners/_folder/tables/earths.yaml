# Earths
elastic:
  summary: >-
    The layers at the reference column, with `epsilon` and `delta` if any is anisotropic.
  columns: >-
    fluid layer name in_target top_m thickness_m vp_m_s vs_m_s rho_g_cc epsilon delta
phases:
  summary: >-
    Brine, oil and gas as the model's pores hold them in the logged or first state, and `co2` if a scenario has it. A
    phase that does not exist there has no modulus or density.
  columns: >-
    phase temperature_c pressure_mpa k_gpa rho_g_cc
rocks:
  summary: >-
    One rock that stands for the reservoir: its mineral, its dry frame, the pore fluid, and the whole by Gassmann's
    equation. For a well, the mineral and the frame are the medians of the zone's reservoir.
  columns: >-
    fluid rock porosity k_gpa g_gpa rho_g_cc vp_m_s vs_m_s
rock_template:
  summary: >-
    That rock at its own porosity and at others, from brine to each scenario's fluid.
  columns: >-
    fluid porosity sw zp_m_s_g_cc vp_vs
scenario_phases:
  summary: >-
    The same, for each scenario that has its own phases or a change of pore pressure.
  columns: >-
    fluid phase temperature_c pressure_mpa k_gpa rho_g_cc
