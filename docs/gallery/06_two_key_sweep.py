"""
A sweep of two keys
===================

Would a higher frequency show gas in a thinner bed? A sweep runs every combination of the values, and gathers
the results into one set of tables, with a column for each swept key.
"""

import matplotlib.pyplot as plt

from runners import run_study

results = run_study(
    "-m",
    "model.thickness_m=3,6,12,24",
    "wavelet.frequency_hz=20,40",
    "engine=fullwave",
    "sensitivity=none",
    "report.enabled=false",
)
changes = results["metrics"].query("fluid == 'gas' and metric == 'gradient_change'")
table = changes.pivot(index="model.thickness_m", columns="wavelet.frequency_hz", values="value")
print(table.round(3))

# %%
# Doubling the frequency does the same as doubling the thickness, since only their product matters.
figure, axes = plt.subplots(figsize=(6, 3.6), layout="constrained")
for frequency, change in table.items():
    axes.plot(change, "o-", label=f"{frequency} Hz")
axes.set(xlabel="Thickness (m)", ylabel="Change in gradient B, from brine to gas")
axes.legend()
plt.show()
