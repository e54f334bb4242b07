"""Sections of a report. A run names the ones it wants, and each module's `add_to(page, run)` is called in turn."""
