"""
Velocity pull-up: PSTM against PSDM
===================================

A fast carbonate build-up lifts the flat beds under it into a false anticline on a time section. Prestack time
migration (PSTM) keeps that structure. Prestack depth migration (PSDM), with tomography, removes most of it.
"""

import matplotlib.pyplot as plt

from runners import run_study

# %%
# This is ``experiment=pullup`` on a short, coarse line, so that it runs in seconds.
earth = {
    "length_m": 2000,
    "depth_m": 900,
    "thickness_m": 150,
    "cover": [{"thickness_m": 180, "vp_m_s": 2500}],
    "carbonate": {"base_m": 650, "platform_m": 150},
    "buildups": [{"x_m": 1000, "height_m": 150, "width_m": 1400}],
}
spread = {"channels": 20, "group_interval_m": 50, "shot_interval_m": 100, "record_s": 1}
results = run_study(
    "experiment=pullup",
    {"model": earth, "acquisition": spread, "wavelet.frequency_hz": 18},
    "study.migration.offset_classes=6",
    "study.tomography.rounds=2",
    "processing.velocities.every_cdps=20",
    "report.enabled=false",
)
print(results["rounds"][["round", "rmo_m", "false_relief_m", "depth_error_m"]].round(1))

# %%
# The horizons were tracked on the images. The dotted lines are the true depths, which only the scoring sees.
figure, (time, depth) = plt.subplots(1, 2, figsize=(8, 3.8), layout="constrained")
for name, rows in results["horizons"].groupby("horizon", sort=False):
    time.plot(rows["x_m"], rows["time_s"])
    depth.plot(rows["x_m"], rows["depth_m"], label=name)
    depth.plot(rows["x_m"], rows["true_depth_m"], "k:")
time.set(title="PSTM", xlabel="Distance (m)", ylabel="Two-way time (s)")
depth.set(title="PSDM", xlabel="Distance (m)", ylabel="Depth (m)")
time.invert_yaxis()
depth.invert_yaxis()
figure.legend(loc="outside lower center", ncols=3)
plt.show()
