"""Chunks of work, on threads or on a dask cluster."""
