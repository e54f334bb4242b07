# Brine, and gas saturations from fizz to 90%
brine: {sg: 0}
fizz: {sg: 0.05}
gas_20: {sg: 0.2}
gas_50: {sg: 0.5}
gas: {sg: 0.9}
