"""What could fool me: the brine cases that come closest to each hydrocarbon."""
