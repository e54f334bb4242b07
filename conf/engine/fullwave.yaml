# Elastic plane waves, with transmission loss, interbed multiples and converted waves
name: fullwave
multiples: true
conversions: true
q: null
target_q: null
q_reference_hz: null
shortcuts: null
