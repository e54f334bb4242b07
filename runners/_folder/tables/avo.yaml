# AVO
amplitudes:
  summary: >-
    The amplitude of the target at each angle.
  columns: >-
    fluid x_m y_m cdp inline crossline angle_deg amplitude used_in_fit ideal_amplitude interface_amplitude
avo:
  summary: >-
    Intercept, gradient and class at each position. Processed gathers also have their flatness, coherence and
    signal-to-noise ratios; where `unfit` names a fault in those, the class is `none`.
  columns: >-
    model fluid x_m y_m cdp inline crossline thickness_m time_s intercept gradient avo_class intercept_error
    gradient_error curvature product sum fluid_factor near far curvature_error intercept_three_term
    intercept_three_term_error gradient_three_term gradient_three_term_error angles_used zone ideal_intercept
    ideal_gradient interface_intercept interface_gradient residual_moveout_ms coherence near_snr mid_snr far_snr
    unfit
verdicts:
  summary: >-
    The A, B and class that the run stands behind, at the reference column, and the engine that gave them.
    `other_class` is the likeliest other class that lies within the error, if one does.
  columns: >-
    fluid engine intercept gradient avo_class other_class
reflectivity:
  summary: >-
    The coefficient of the top interface alone, exact (its real part and its magnitude) and approximate.
    `ruger` is there only in an anisotropic earth.
  columns: >-
    fluid angle_deg zoeppritz zoeppritz_magnitude aki_richards shuey fatti ruger
fluid_sensitivity:
  summary: >-
    Each attribute's change from the baseline fluid.
  columns: >-
    fluid x_m y_m cdp inline crossline attribute baseline value change relative_change reason
engine_comparison:
  summary: >-
    A and B by convolution and by the full wave.
  columns: >-
    fluid engine x_m y_m is_reference intercept gradient avo_class
engine_amplitudes:
  summary: >-
    The amplitudes behind that comparison, at the reference column.
  columns: >-
    fluid engine angle_deg amplitude
clouds:
  summary: >-
    A and B of random cases, with noise.
  columns: >-
    fluid intercept gradient
discrimination:
  summary: >-
    How well each attribute tells a fluid from the baseline.
  columns: >-
    fluid attribute auc auc_error hits misses false_alarms correct_rejections chi_deg
discrimination_failures:
  summary: >-
    The rocks that were left out of the clouds, by cause.
  columns: >-
    fluid reason count share
discrimination_thickness:
  summary: >-
    The AUC against the thickness of the bed.
  columns: >-
    fluid attribute thickness_m auc
detection:
  summary: >-
    The thinnest bed in which each fluid is detected.
  columns: >-
    fluid attribute thinnest_m holds_when_thicker
fluid_probability:
  summary: >-
    The probability of each fluid, given an observed A and B. `typicality` is the share of the fluid's own
    cases that are less likely than the observation.
  columns: >-
    fluid prior probability typicality
