defaults:
  - /fluids/standard@_here_
