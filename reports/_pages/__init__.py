"""Sections of a report. The `add_to(page, run)` of each one that a run names is called in turn."""
