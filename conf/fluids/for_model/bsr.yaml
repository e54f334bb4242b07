# Under a BSR there is a few per cent of free gas, and no oil.
defaults:
  - /fluids/brine@_here_
  - /fluids/free_gas@_here_
