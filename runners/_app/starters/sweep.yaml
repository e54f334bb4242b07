# A sweep of a bed's thickness and the frequency, with one report that compares the jobs.
model: isolated
engine: fullwave             # convolution errs in thin beds
sensitivity: none
hydra:
  mode: MULTIRUN
  sweeper:
    params:                  # every combination is a job
      model.thickness_m: [5, 10, 20]
      wavelet.frequency_hz: [20, 40]
# sweep:
#   paired: [KEY, KEY]       # swept keys that go together, first value with first
#   cases: cases.csv         # a key over each column, and a case in each row
