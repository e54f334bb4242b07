"""
From a raw marine line to a BSR
===============================

Process noisy raw gathers, find the bottom-simulating reflector (BSR) under a gas hydrate, test it, and
estimate the saturations. The line is modelled here. For your own, give ``study=bsr data.gathers=FILE``.
"""

import matplotlib.pyplot as plt
import numpy as np

from runners import io, run_study

results = run_study(
    "experiment=bsr",
    "model.length_m=1000",
    "processing.save_gathers=[raw]",
    "report.enabled=false",
)
print(results["bsr_criteria"].query("event == 1")[["criterion", "met"]].to_string(index=False))

# %%
# The BSR follows the seafloor with the opposite polarity, and cuts across the dipping strata.
raw = io.read_seismic(results.folder / "volumes/gas_raw_gathers.sgy")
stack = io.read_seismic(results.folder / "volumes/gas_stack.sgy")
picks, middle = results["bsr_picks"], len(raw) // 2

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4.4), sharey=True, layout="constrained")
live = raw.live[middle]
panels = {
    left: (np.abs(raw.coordinate[middle, live]), raw.axis, raw.samples[middle, live]),
    right: (stack.x, stack.axis, stack.samples[:, 0]),
}
for axes, (across, times, traces) in panels.items():
    limit = np.percentile(np.abs(traces), 99.7)
    axes.pcolormesh(across, times, traces.T, cmap="RdBu_r", vmin=-limit, vmax=limit)
right.plot(picks["x_m"], picks["bsr_time_s"], "k.", markevery=8, label="BSR picks")
right.legend(loc="lower right")
right.set(title="The stack", xlabel="Distance (m)")
left.set(title="A raw CDP gather", xlabel="Offset (m)", ylabel="Two-way time (s)")
left.set_ylim(picks["bsr_time_s"].max() + 0.4, picks["seafloor_time_s"].min() - 0.1)
plt.show()

# %%
# Amplitudes fix only contrasts, so the saturations come with a range.
fit = results["bsr_fit"].set_index("quantity")
print(fit.loc[["hydrate_saturation", "gas_saturation"], ["p10", "p50", "p90", "true"]].round(3))
