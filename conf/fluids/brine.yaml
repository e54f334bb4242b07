# Brine alone
brine: {so: 0, sg: 0}
