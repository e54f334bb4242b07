"""
A wedge model and its tuning curve
==================================

As a bed thins, the reflections from its top and base first reinforce each other and then cancel. The tuning
study measures where that happens, for each fluid.
"""

import matplotlib.pyplot as plt

from runners import run_study

results = run_study("experiment=wedge", "engine=fullwave", "study.steps=61", "report.enabled=false")
metrics = results["metrics"].pivot(index="fluid", columns="metric", values="value")
print(metrics[["quarter_wavelength_m", "tuning_thickness_m", "tuning_gain"]].round(2))

# %%
# A Ricker wavelet tunes at about a fifth of a wavelength, which is thinner than the λ/4 rule says. Under that
# thickness, the time between the two picks hardly changes, and only the amplitude shows how thin the bed is.
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.6), layout="constrained")
for fluid, rows in results["tuning"].groupby("fluid", sort=False):
    (line,) = left.plot(rows["thickness_m"], rows["event_amplitude"], label=fluid)
    left.axvline(metrics.loc[fluid, "tuning_thickness_m"], color=line.get_color(), linestyle=":")
    right.plot(rows["thickness_m"], rows["apparent_thickness_m"])
right.axline((0, 0), slope=1, color="grey", linestyle=":")
left.set(xlabel="True thickness (m)", ylabel="Amplitude of the top")
right.set(xlabel="True thickness (m)", ylabel="Apparent thickness (m)")
figure.legend(loc="outside lower center", ncols=3)
plt.show()
