# @package _global_
# How long a spread tells oil and gas from brine, under water and an attenuating overburden?
defaults:
  - override /engine: fullwave
  - override /sensitivity: none

overburden: {water_m: 100, v0_m_s: 1700, gradient_1_s: 0.5, q: 150}

noise: {rms: 0.003}

discrimination: {enabled: true}

aperture: {enabled: true}

pitfalls: {enabled: false}
