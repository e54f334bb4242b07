# Volve 15/9-19 A (North Sea): predict total porosity from the near stack of the gather at the well.
study:
  name: porosity
  wells:
    - name: 15/9-19 A
      logs: ../../../shared/data/volve/15_9-19.csv
      checkshots: ../../../shared/data/volve/volve_checkshot_15_9_19A.txt
      deviation: ../../../shared/data/volve/volve_path_15_9-19_A.txt
data:
  gathers: ../../../shared/data/volve/volve_15_9_19A_gather.sgy
