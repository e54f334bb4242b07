"""Traces, horizons, wells and velocities behind one type, whether modelled, read or taken from a run."""
