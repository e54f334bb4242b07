# A 3-D carbonate build-up with seeded facies and porosity, a fluid contact and pseudo-wells
# The defaults are a shallow foraminiferal limestone. shared/tight_carbonate.yaml has a deep, tight one.
name: carbonate
thickness_m: 120
depth_m: 1000
relief_m: 90
thinning: 0.25
contact_m: 75
layers: 60

porous: {porosity: 0.478, porosity_spread: 0.02, stiff_pores: 0.85, cracks: 0}
tight: {porosity: 0.25, porosity_spread: 0.03, stiff_pores: 0.5, cracks: 0}
aspect_ratios: {stiff: 0.8, interparticle: 0.15, crack: 0.02, micropore: 0.02}
micropores: 0.1
pore_shape_spread: 0.04
dolomite: 0
clay: 0.05

porous_share: 0.65
porous_level: 0.1
porosity_cutoff: 0.4
zone_share: 0.1
patch_m: 700
persistence: 0.4

seal: {vp_m_s: 2080, vs_m_s: 690, rho_g_cc: 2.05}
floor: {vp_m_s: 2450, vs_m_s: 1020, rho_g_cc: 2.18}
burden_m: 300
burden_layers: 90
burden_spread: 0.05

length_m: 2000
width_m: 1200
crosslines: 41
inlines: 25
wells: 3
well_positions_m: null
log_noise: 0.01
