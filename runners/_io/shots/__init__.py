"""Shot files and their geometry, as one line."""
