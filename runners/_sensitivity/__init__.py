"""Designs and indices, over any function from values to metrics."""
