# One sand in a shale, with brine, oil and gas.
# The rock is a built-in one: put in your own. `avostudy help model=isolated` lists the keys.
model:
  name: isolated
  thickness_m: 25
  porosity: 0.182
  clay: 0.1
  seal: {vp_m_s: 2654, vs_m_s: 1424, rho_g_cc: 2.249}
engine: fullwave             # convolution is quicker, but errs in thin beds
phases:
  temperature_c: 70
  pressure_mpa: 20
wavelet:
  frequency_hz: 30
acquisition:
  angles_deg: [0, 5, 10, 15, 20, 25, 30]
sensitivity: none            # sobol ranks what drives the result
