# Gathers, intercept and gradient for each fluid, and what drives them
name: avo
