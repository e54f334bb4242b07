# Porosity
stepwise:
  summary: >-
    The stepwise selection of attributes.
  columns: >-
    fluid operator_length step attribute form training_error usual_error validation_error used
weights:
  summary: >-
    The chosen transform.
  columns: >-
    fluid attribute form lag_ms weight sigma
folds:
  summary: >-
    What was chosen while each well or block was hidden.
  columns: >-
    fluid fold hidden_well operator_length attribute form
predicted_logs:
  summary: >-
    Each method's prediction at the wells.
  columns: >-
    fluid well check time_s depth_m true impedance linear pnn zp_m_s_g_cc
well_scores:
  summary: >-
    Its score at each well.
  columns: >-
    fluid well check method samples correlation error
slices:
  summary: >-
    The predicted log on horizon slices.
  columns: >-
    fluid x_m y_m cdp inline crossline distance_m slice_ms impedance linear pnn true
