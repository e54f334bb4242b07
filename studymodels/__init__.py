"""The science, as functions of arrays in SI units (angles are in degrees, and say so in their names)."""

__all__: list[str] = []
