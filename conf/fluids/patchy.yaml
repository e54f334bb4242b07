# Brine, and 30% gas mixed uniformly, by Brie's law and in patches
brine: {sg: 0}
uniform: {sg: 0.3, mixing: uniform}
brie: {sg: 0.3, mixing: brie, brie_exponent: 3}
patchy: {sg: 0.3, mixing: patchy}
