# Brine, oil, gas and CO₂ from temperature, pressure and composition
name: batzle_wang
temperature_c: 70
pressure_mpa: 20
salinity_ppm: 35000
oil_api: 30
gas_oil_ratio: 0
gas_gravity: 0.6
