# Raw marine shots, processed to AVO sections.
# The shots are modelled. `avostudy help processing` lists the chains and their steps.
acquisition: marine
processing: marine
sensitivity: none
# For your own line, which `avostudy inspect line.sgy` shows:
# data:
#   gathers: line.sgy
# study:
#   time_s: 1.45             # where amplitudes are read
