# Every run
metrics:
  summary: >-
    One number for each fluid and metric.
  columns: >-
    fluid metric value unit
jobs:
  summary: >-
    Of a sweep: the outcome of each job. A column for each swept key follows `job`, as in all its tables.
  columns: >-
    job status error folder
