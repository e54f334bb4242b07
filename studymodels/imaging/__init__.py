"""Imaging of 2-D lines: travel times, and Kirchhoff prestack migration in time and in depth."""

from studymodels.imaging._eikonal import travel_times
from studymodels.imaging._kirchhoff import Aperture, Traces
from studymodels.imaging._migration import Migration
from studymodels.imaging._tracking import track_horizon

__all__ = ["Aperture", "Migration", "Traces", "track_horizon", "travel_times"]
