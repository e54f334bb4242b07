# Find and test a gas-hydrate BSR, on a modelled marine line.
# `avostudy help study=bsr` lists the keys.
experiment: bsr
study:
  search_ms: [60, 900]       # under the seafloor
  least_length_m: 400
# For your own line, which `avostudy inspect line.sgy` shows:
# data:
#   gathers: line.sgy
