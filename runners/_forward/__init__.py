"""Engines, acquisition and noise: from an earth to traces, amplitudes, A and B, in batches."""
