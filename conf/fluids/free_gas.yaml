# 2% gas alone, as is found under a gas-hydrate BSR
gas: {so: 0, sg: 0.02}
