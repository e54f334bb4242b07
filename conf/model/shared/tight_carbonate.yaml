# @package model
# Keys that make model=carbonate a deep, tight, partly dolomitised body with a porous zone inside it.
thickness_m: 500
depth_m: 3000
relief_m: 120
contact_m: null

porous: {porosity: 0.135, porosity_spread: 0.015, stiff_pores: 0.85, cracks: 0}
tight: {porosity: 0.055, porosity_spread: 0.012, stiff_pores: 0.1, cracks: 0.04}
aspect_ratios: {micropore: 0.008}
micropores: 0.16
dolomite: 0.5
clay: 0.05

porous_share: 0.25
porous_level: 0.4
porosity_cutoff: 0.1
zone_share: 0.2
patch_m: 1400

seal: {vp_m_s: 4200, vs_m_s: 2350, rho_g_cc: 2.55}
floor: {vp_m_s: 4600, vs_m_s: 2600, rho_g_cc: 2.6}
burden_m: 1400

length_m: 4000
width_m: 2400
