"""Figures and HTML, made from a finished run folder alone."""

# Imports in this package are relative, because it is loaded by path when a user has a `reports` of their own.
from ._build import build_report

__all__ = ["build_report"]
