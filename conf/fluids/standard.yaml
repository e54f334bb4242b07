# Brine, 80% oil and 90% gas
brine: {so: 0, sg: 0}
oil: {so: 0.8, sg: 0}
gas: {so: 0, sg: 0.9}
