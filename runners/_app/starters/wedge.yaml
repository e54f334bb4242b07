# Amplitude and AVO against thickness: where the bed tunes.
# The rock is a built-in one: put in your own. `avostudy help study=tuning` lists the keys.
study: tuning
model:
  name: wedge
  thickness_m: 80            # at its thick end
  porosity: 0.182
  seal: {vp_m_s: 2654, vs_m_s: 1424, rho_g_cc: 2.249}
engine: fullwave             # convolution errs in thin beds
wavelet:
  frequency_hz: 30
