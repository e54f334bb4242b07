# Your own layers, by their velocities and density.
# `avostudy help model=layers` lists the keys.
model:
  name: layers
  layers:                    # from the top; the first and the last have no thickness
    - {vp_m_s: 2654, vs_m_s: 1424, rho_g_cc: 2.249}
    - {thickness_m: 25, vp_m_s: 3030, vs_m_s: 1570, rho_g_cc: 2.35, porosity: 0.18, clay: 0.1}
    - {vp_m_s: 2654, vs_m_s: 1424, rho_g_cc: 2.249}
  target: 1                  # the layer whose top is read, counted from 0
engine: fullwave             # convolution is quicker, but errs in thin beds
wavelet:
  frequency_hz: 30
sensitivity: none            # sobol ranks what drives the result
