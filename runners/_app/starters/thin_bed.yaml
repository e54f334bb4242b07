# Thin sands parted by shale, under the tuning thickness.
# The rock is a built-in one: put in your own. `avostudy help model=laminated` lists the keys.
model:
  name: laminated
  thickness_m: 12            # of the whole package
  net_to_gross: 0.5
  sands: 5
  porosity: 0.182
  seal: {vp_m_s: 2654, vs_m_s: 1424, rho_g_cc: 2.249}
engine: fullwave             # convolution errs in thin beds
wavelet:
  frequency_hz: 30
avo:
  pick: event                # read the loop's peak or trough, as an interpreter would
sensitivity: none            # sobol ranks what drives the result
