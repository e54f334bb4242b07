# Time and depth migration, on a modelled line over a carbonate build-up.
# `avostudy help study=imaging` lists the keys.
experiment: pullup
study:
  tomography:
    rounds: 6
# For your own line, put these in the place of `experiment`:
#   name: imaging
#   horizons:                # seed points of [distance in m, time in s]
#     seafloor: [[500, 0.40], [6500, 0.42]]
# data:
#   gathers: line.sgy
