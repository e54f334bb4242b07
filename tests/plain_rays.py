"""Snell's law, one uniform layer at a time."""

import math


def plain_ray(thicknesses, velocities, slowness):
    """The offset and the two-way time."""
    offset = time = 0.0
    for thickness, velocity in zip(thicknesses, velocities, strict=True):
        angle = math.asin(slowness * velocity)
        offset += 2 * thickness * math.tan(angle)
        time += 2 * thickness / (velocity * math.cos(angle))
    return offset, time
