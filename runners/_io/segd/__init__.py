"""SEG-D field records."""
