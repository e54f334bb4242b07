"""The processing steps, and the one loop that runs them."""
