"""What a survey must be to see a target: its offsets, and its repeatability."""
