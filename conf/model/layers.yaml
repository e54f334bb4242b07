# Your own stack of layers, given by velocities and density
name: layers
layers:
  - {vp_m_s: 2654, vs_m_s: 1424, rho_g_cc: 2.249}
  - {thickness_m: 25, vp_m_s: 3030, vs_m_s: 1570, rho_g_cc: 2.35, porosity: 0.18, clay: 0.1}
  - {vp_m_s: 2654, vs_m_s: 1424, rho_g_cc: 2.249}
target: 1
depth_m: 2000
