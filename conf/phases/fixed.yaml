# Brine, oil, gas and CO₂ with given moduli and densities
name: fixed
brine: {k_gpa: 2.8, rho_g_cc: 1.09}
oil: {k_gpa: 0.94, rho_g_cc: 0.78}
gas: {k_gpa: 0.06, rho_g_cc: 0.25}
# At 37 °C and 10 MPa.
co2: {k_gpa: 0.064, rho_g_cc: 0.68}
