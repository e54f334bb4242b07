# @package _global_
# Amplitude and AVO against bed thickness: tuning, detuning and Backus averaging
defaults:
  - override /model: wedge
  - override /sensitivity: none

study:
  name: tuning
  max_thickness_m: null
  steps: 161
  mimic_tolerance: 0.1
  backus_tolerance: 0.1

avo:
  pick: event
