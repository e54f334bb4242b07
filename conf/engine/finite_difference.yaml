# 2-D acoustic shot records, for study=imaging
name: finite_difference
points_per_wavelength: 3.5
courant: 0.9
