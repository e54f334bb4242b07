# Imaging
apertures:
  summary: >-
    The aperture test.
  columns: >-
    fluid aperture_m kept chosen
seeds:
  summary: >-
    The points from which horizons were tracked.
  columns: >-
    fluid horizon x_m time_s
horizons:
  summary: >-
    Each horizon in time and in depth, with the velocity half way down the layer above it, and its rise with depth.
  columns: >-
    fluid horizon x_m cdp time_s depth_m velocity_m_s velocity_gradient_1_s true_depth_m
moveout:
  summary: >-
    Depth and residual moveout after each round.
  columns: >-
    fluid horizon round x_m depth_m rmo_m
rounds:
  summary: >-
    The progress of the tomography.
  columns: >-
    fluid round rmo_m closure_m false_relief_m depth_error_m
well_tops:
  summary: >-
    Known depths, with the image's misfit.
  columns: >-
    fluid horizon x_m depth_m misfit_m
