# Feasibility
offsets:
  summary: >-
    The offset and the two-way time of each angle at the target's top, by ray tracing, and the stretch that NMO
    gives it. Offset and time are null where no ray from the surface gets there.
  columns: >-
    angle_deg offset_m time_s stretch_pct
overburden:
  summary: >-
    The layers that those rays cross, with depths from the level of time 0.
  columns: >-
    top_m base_m top_vp_m_s base_vp_m_s
aperture:
  summary: >-
    How well the best `attribute` tells each fluid from the baseline, with the angles up to each largest one.
  columns: >-
    fluid max_angle_deg max_offset_m auc attribute stretch_pct
aperture_needs:
  summary: >-
    The first row of `aperture` that reaches `discrimination.detect_auc`, null if none does; and the critical angle.
  columns: >-
    fluid max_angle_deg max_offset_m auc critical_deg
timelapse:
  summary: >-
    Each scenario less `timelapse.baseline`, at the reference column, by the chosen engine and without noise.
    `survey_nrms_pct` counts neither stack as weaker than `timelapse.background_rms`.
  columns: >-
    fluid intercept_change gradient_change time_shift_ms nrms_pct survey_nrms_pct
timelapse_verdicts:
  summary: >-
    The same by the engine that the run stands behind, and whether `survey_nrms_pct` reaches
    `timelapse.repeatability_pct`.
  columns: >-
    fluid engine intercept_change gradient_change time_shift_ms nrms_pct survey_nrms_pct is_seen
timelapse_paths:
  summary: >-
    The same along each `path`: `saturation` alone towards that of `fluid`, where `phase` gains most, or a
    `pressure fall` or `pressure rise` alone.
  columns: >-
    path fluid phase saturation_change pressure_change_mpa intercept_change gradient_change time_shift_ms nrms_pct survey_nrms_pct
timelapse_limits:
  summary: >-
    The smallest change along each path that the survey would see. If `is_seen` is false, it is the greatest tried.
  columns: >-
    path fluid phase saturation_change pressure_change_mpa is_seen
contacts:
  summary: >-
    The flat spot of `model.contact_m` at the reference column: its place under the top, its coefficient at normal
    incidence, and whether it is a tuning time or more away.
  columns: >-
    fluid column_m delay_ms reflectivity is_resolved
eei:
  summary: >-
    The χ at which a well's extended elastic impedance best follows `sw`, `porosity` and `vsh`. The `basis` is
    `as logged` or `fluid replacement`.
  columns: >-
    property chi_deg correlation zp_correlation basis
eei_correlations:
  summary: >-
    The correlation at every χ.
  columns: >-
    property chi_deg correlation
eei_logs:
  summary: >-
    The extended elastic impedance of the logs as they were run, at each property's best χ, beside that property.
  columns: >-
    property chi_deg depth_m eei_m_s_g_cc value
