# A well's logs, with brine, oil and gas in one zone.
# This is a generated example. `avostudy init my_well.las` writes the same for your own well.
model:
  name: well
  path: null                 # your LAS or CSV file
  top_m: 2100                # measured depths of the zone
  base_m: 2128
  in_situ: oil               # what it held when logged
engine: fullwave             # convolution errs in a log's many thin beds
wavelet:
  frequency_hz: 30           # that of your seismic at the zone
acquisition:
  angles_deg: [0, 5, 10, 15, 20, 25, 30]
sensitivity: none            # sobol ranks what drives the result
