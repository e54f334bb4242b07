"""Tables, and the horizons, velocities and wavelets that come in them."""
