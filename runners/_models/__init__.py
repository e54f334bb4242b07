"""From settings to an `Earth`, with its horizons and wells."""
