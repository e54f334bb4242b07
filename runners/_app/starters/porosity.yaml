# Porosity predicted from seismic attributes, on a modelled gas carbonate.
# `avostudy help study=porosity` lists the keys.
experiment: porosity
study:
  log: porosity              # or vsh, sw, gr, vp, vs or rho
  most_attributes: 8
# For your own seismic and wells, put these in the place of `experiment`:
#   name: porosity
#   wells:
#     - {logs: a1.las, checkshots: a1_shots.txt, inline: 1210, crossline: 340}
#     - {logs: b2.las, checkshots: b2_shots.txt, inline: 1388, crossline: 295}
# data:
#   stack: stack.sgy
#   horizons: {top: top.txt, base: base.txt}
