# Brine, oil and gas with given moduli and densities
name: fixed
brine: {k_gpa: 2.8, rho_g_cc: 1.09}
oil: {k_gpa: 0.94, rho_g_cc: 0.78}
gas: {k_gpa: 0.06, rho_g_cc: 0.25}
