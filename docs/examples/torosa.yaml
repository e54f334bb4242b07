# Torosa-1 (Browse Basin): tie the well to the trace beside it, and invert that trace for Zp.
study:
  name: inversion
  method: model_based
  window_s: [2.45, 3.0]  # the times to invert: those at which density is logged
  wells:
    - name: Torosa-1
      logs: ../../../shared/data/poseidon/Torosa1Decim.LAS
      checkshots: ../../../shared/data/poseidon/Torosa1_TZV_DEPTH_CS_CALIBRATED_LOGS.LAS
data:
  stack: ../../../shared/data/poseidon/Torosa1_seismic_alongwell_0_0.sgy
