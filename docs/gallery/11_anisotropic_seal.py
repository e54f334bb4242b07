"""
An anisotropic seal
===================

Half of the contrast in Thomsen's δ adds to the gradient. So an ordinary shale above a brine sand can steepen
its gradient more than oil would.
"""

import matplotlib.pyplot as plt

from runners import run_study

quick = "engine=fullwave", "sensitivity=none", "report.enabled=false"
isotropic = run_study(*quick)
anisotropic = run_study(*quick, "model.seal.epsilon=0.2", "model.seal.delta=0.1")

# %%
# The intercept still tells the two apart, since anisotropy does nothing at normal incidence.
curves = {
    "Brine": (isotropic, "brine"),
    "Oil": (isotropic, "oil"),
    "Brine, with ε = 0.2 and δ = 0.1 in the seal": (anisotropic, "brine"),
}
figure, axes = plt.subplots(figsize=(6, 3.8), layout="constrained")
for label, (results, fluid) in curves.items():
    rows = results["amplitudes"].set_index("fluid").loc[fluid]
    gradient = results["avo"].set_index("fluid").loc[fluid, "gradient"]
    axes.plot(rows["angle_deg"], rows["amplitude"], label=f"{label}: B = {gradient:.3f}")
axes.set(xlabel="Angle (°)", ylabel="Amplitude at the top of the sand")
figure.legend(loc="outside lower center")
plt.show()
