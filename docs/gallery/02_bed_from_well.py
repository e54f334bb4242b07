"""
Fluids in thin and laminated beds from a well
=============================================

Take the sand and the seal of a well, substitute each fluid, and see how thinning and lamination move the
intercept and gradient. The well here is the generated example. For your own, set ``model.well.path``,
``.top_m``, ``.base_m`` and ``.in_situ``.
"""

import matplotlib.pyplot as plt

from runners import run_study

results = run_study(
    "-m",
    {"model.well.path": None},
    "model=isolated,laminated",
    "model.thickness_m=6,12,40",
    "engine=fullwave",
    "sensitivity=none",
    "report.enabled=false",
)

# %%
# Each path joins one fluid's beds, and each point is marked with its gross thickness in metres. A thin bed
# fades towards the origin whatever it holds, so a thin gas sand can be as dim as a thick oil sand.
figure, panels = plt.subplots(1, 2, figsize=(8, 4), sharex=True, sharey=True, layout="constrained")
for axes, (model, beds) in zip(panels, results["avo"].groupby("model"), strict=True):
    for fluid, rows in beds.groupby("fluid", sort=False):
        axes.plot(rows["intercept"], rows["gradient"], "o-", label=fluid)
        for _, row in rows.iterrows():
            place = row["intercept"], row["gradient"]
            axes.annotate(f"{row['model.thickness_m']:g}", place, (5, -8), textcoords="offset points")
    axes.set(title=model.capitalize(), xlabel="Intercept A")
panels[0].set_ylabel("Gradient B")
panels[0].legend()
plt.show()
