# Fast carbonate build-ups that lift the reservoir beneath them in time
defaults:
  - shared/bed
  - _self_

name: carbonate_pullup
thickness_m: 100
length_m: 7000
spacing_m: 25
cover:
  - {thickness_m: 400, vp_m_s: 2000}
  - {thickness_m: 400, vp_m_s: 2400}
# The shale that encloses both the carbonate and the reservoir.
seal:
  vp_m_s: 2800
  vs_m_s: 1500
  rho_g_cc: 2.25
carbonate:
  vp_m_s: 4200
  vs_m_s: 2250
  rho_g_cc: 2.5
  base_m: 1500
  platform_m: 100
buildups:
  - {x_m: 3500, height_m: 400, width_m: 3000, crest_share: 0.33}
fold:
  height_m: 0
  x_m: null
  width_m: 3000
