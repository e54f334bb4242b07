"""From bytes to arrays. Readers return their warnings."""
