"""
Time-lapse monitoring of CO₂ storage
====================================

Would a second survey see CO₂ in a shallow saline aquifer, and could it tell how much is there? Compare a
baseline survey with later ones, at several saturations.
"""

import matplotlib.pyplot as plt

from runners import run_study

saturations = [0.02, 0.05, 0.1, 0.2, 0.4, 0.7]
mixings = ["uniform", "patchy"]
scenarios = {
    f"{mixing}_{100 * share:.0f}": {"sco2": share, "mixing": mixing}
    for mixing in mixings
    for share in saturations
}
results = run_study(
    "experiment=co2_storage", "sensitivity=none", "report.enabled=false", {"fluids": scenarios}
)
changes = results["timelapse"].set_index("fluid")

# %%
# If CO₂ and brine are finely mixed, a saturation of 0.1 already makes most of the change, and the amplitude
# says little beyond that. If the CO₂ lies in patches, the change grows steadily with the saturation.
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.6), layout="constrained")
for mixing in mixings:
    rows = changes[changes.index.isin(scenarios) & changes.index.str.startswith(mixing)]
    left.plot(saturations, rows["intercept_change"], "o-", label=mixing)
    right.plot(saturations, rows["time_shift_ms"], "o-")
left.set(xlabel="CO₂ saturation", ylabel="Change in intercept A")
right.set(xlabel="CO₂ saturation", ylabel="Time shift under the aquifer (ms)")
left.legend(title="Mixing")
plt.show()

# %%
# The experiment's own scenarios include brine that only feels the pressure of injection. A change is seen
# where its NRMS reaches the repeatability of the survey, which is 20% here.
own = changes.drop(index=list(scenarios))
print(own[["intercept_change", "time_shift_ms", "survey_nrms_pct"]].round(3))
