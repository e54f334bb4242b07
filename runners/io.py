"""Reading logs, tables, horizons and seismic, and writing SEG-Y, with no config. See docs/python.md."""

from runners._app.notebook import (
    InputWarning,
    iter_seismic,
    read_checkshots,
    read_deviation,
    read_horizon,
    read_logs,
    read_seismic,
    read_table,
    read_tops,
    read_velocities,
    read_wavelet,
    write_segy,
)

__all__ = [
    "InputWarning",
    "iter_seismic",
    "read_checkshots",
    "read_deviation",
    "read_horizon",
    "read_logs",
    "read_seismic",
    "read_table",
    "read_tops",
    "read_velocities",
    "read_wavelet",
    "write_segy",
]
