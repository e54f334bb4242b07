"""The run folder, and its declared outputs."""
