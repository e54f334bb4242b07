"""Figures and HTML, made from a finished run folder alone."""

# Imports in this package are relative, because it is loaded by path when a user has a `reports` of their own.
from ._build import build_report
from ._figures import (
    figure,
    figures,
    plot_amplitudes,
    plot_crossplot,
    plot_gathers,
    plot_rock_template,
    plot_sensitivity,
    plot_tuning,
)

__all__ = [
    "build_report",
    "figure",
    "figures",
    "plot_amplitudes",
    "plot_crossplot",
    "plot_gathers",
    "plot_rock_template",
    "plot_sensitivity",
    "plot_tuning",
]
