"""
From partial stacks to impedance to porosity
============================================

Tie three wells to near and far stacks, invert the stacks for impedance, and then train a transform from
that impedance and the seismic to porosity. The second study takes the first one's folder as its input.
"""

import matplotlib.pyplot as plt
import numpy as np

from runners import io, run_study

# %%
# A small line over a modelled gas carbonate stands in for a survey. With your own files, list them under
# ``data.stacks`` and ``study.wells``.
inverted = run_study(
    "experiment=gas_carbonate",
    "study.stacks_deg=[[0,15],[15,30]]",
    "model.inlines=1",
    "model.crosslines=41",
    "study.tie.chance_trials=5",
    "report.enabled=false",
)
print(inverted["ties"][["well", "correlation", "chance_95"]].round(2))

# %%
# Cross-validation hides each well in turn from everything that predicts it. Quote that figure, and not the
# fit to the training data.
predicted = run_study(
    "study=porosity",
    {"data.run": str(inverted.folder)},
    "study.operator_lengths=[1,3]",
    "study.most_attributes=3",
    "study.tie.chance_trials=5",
    "report.enabled=false",
)
print(predicted["well_scores"].pivot_table("correlation", "method", "check").round(2))

# %%
# The volumes are SEG-Y. Porosity is predicted only between the horizons of the carbonate.
sections = {
    "P impedance (m/s·g/cc)": inverted.folder / "volumes/gas_zp_m_s_g_cc.sgy",
    "Porosity, by the neural network": predicted.folder / "volumes/gas_porosity_pnn.sgy",
}
figure, panels = plt.subplots(2, figsize=(7, 5.5), sharex=True, sharey=True, layout="constrained")
for axes, (label, path) in zip(panels, sections.items(), strict=True):
    line = io.read_seismic(path)
    image = axes.pcolormesh(line.x, line.axis, np.ma.masked_equal(line.samples[:, 0].T, 0))
    figure.colorbar(image, label=label)
    axes.set(ylabel="Two-way time (s)", ylim=(line.axis[-1], line.axis[0]))
panels[1].set_xlabel("Distance (m)")
plt.show()
