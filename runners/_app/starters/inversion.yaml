# Well ties and prestack inversion, on a modelled gas carbonate.
# `avostudy help study=inversion` lists the keys.
experiment: gas_carbonate
study:
  method: simultaneous
  stacks_deg: [[0, 15], [15, 30]]
# For your own seismic and wells, put these in the place of `experiment`:
#   name: inversion
#   wells:
#     - {logs: a1.las, checkshots: a1_shots.txt, inline: 1190, crossline: 1155}
# data:
#   gathers: angle_gathers.sgy
#   horizons: {top: top.txt, base: base.txt}
