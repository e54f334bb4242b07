"""
What could fool me?
===================

Search for brine cases whose intercept and gradient look like those of oil: another porosity, an anisotropic
seal, a coal, or a flaw of the data.
"""

import matplotlib.pyplot as plt

from runners import run_study

results = run_study(
    "pitfalls.enabled=true", "fluids.gas=null", "engine=fullwave", "sensitivity=none", "report.enabled=false"
)
cases = results["pitfalls"]

# %%
# The distance is in standard errors of the noisy fit. Within 2.45, noise could hide the difference.
figure, axes = plt.subplots(figsize=(7, 4.6), layout="constrained")
axes.barh(cases["cause"], cases["distance"], color=cases["mimics"].map({True: "C3", False: "C7"}))
axes.axvline(2.45, color="black", linestyle=":")
axes.invert_yaxis()
axes.set(xlabel="Distance from oil (standard errors)", title="Causes in red mimic oil")
plt.show()

# %%
# Each row has the overrides that reproduce it, and says what would tell it from oil.
for _, case in cases[cases["mimics"]].iterrows():
    print(f"{case['cause']} (settled by {case['settled_by']})\n    {case['overrides']}")
