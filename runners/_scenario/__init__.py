"""Fluids, phases and the wavelet: what an earth is built for."""
