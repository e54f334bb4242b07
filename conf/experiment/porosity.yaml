# @package _global_
# Porosity of the gas carbonate from three wells: an impedance line, a regression and a neural network
defaults:
  - override /study: porosity
  - override /model: carbonate
  - override /fluids: custom
  - override /sensitivity: none

fluids:
  gas: {so: 0, sg: 0.9}
wavelet:
  frequency_hz: 50
noise:
  snr: 5
