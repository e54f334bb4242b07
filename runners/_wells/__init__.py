"""The well conditioner: logs, path and time-depth."""
