# Recorded seismic to use in place of a model's.
data: {}
