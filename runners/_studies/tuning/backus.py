"""A layered target beside its Backus average, both by the full wave."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.fullwave import ELASTIC
from runners._studies.tuning.wedge import Wedge
from studymodels.avo._tuning import first_crossing
from studymodels.earth import Earth
from studymodels.earth._earth import with_uniform_target
from studymodels.rock import BackusMedium, Material, backus_average

BACKUS_UNITS = {
    "backus_limit_m": "m",
    "backus_vp_m_s": "m/s",
    "backus_vs_m_s": "m/s",
    "thomsen_epsilon": "",
    "thomsen_delta": "",
    "thomsen_gamma": "",
}
_MOST_THICKNESSES = 80


def is_laminated(earth: Earth) -> bool:
    """Whether the target is three or more beds, and not the samples of a log."""
    return bool(earth.names) and earth.present[0, -1, earth.target : earth.target_end].sum() >= 3


def record_backus(wedge: Wedge, tolerance: float, run: Recorder) -> None:
    columns = np.flatnonzero(wedge.earth.x > 0)
    earth = wedge.earth.columns(columns[:: -(-len(columns) // _MOST_THICKNESSES)])
    cells = _whole_cells(earth)
    mean = _average(cells)
    vertical = Material.from_velocities(mean.vp, mean.vs, mean.rho)
    averaged = with_uniform_target(cells, vertical)
    anisotropic = with_uniform_target(cells, vertical.with_anisotropy(mean.epsilon, mean.delta))

    operator = wedge.operator
    angles = operator.angles_deg
    angles = np.union1d([0], angles[angles < ELASTIC.critical_angle_deg(earth, operator.period_s).min()])
    exact, upscaled, with_thomsen = (
        ELASTIC.angle_traces(e, operator.wavelet, angles, wedge.window)[0]
        for e in (cells, averaged, anisotropic)
    )
    wrong, whole = np.sum((upscaled - exact) ** 2, axis=-1), np.sum(exact**2, axis=-1) + 1e-30
    normal, gather = np.sqrt(wrong[:, 0] / whole[:, 0]), np.sqrt(wrong.sum(axis=1) / whole.sum(axis=1))
    lamina = earth.x / earth.present[0, :, earth.target : earth.target_end].sum(axis=-1)
    misfits = {"normal_misfit_pct": 100 * normal, "gather_misfit_pct": 100 * gather}
    still_wrong = np.sum((with_thomsen - exact) ** 2, axis=(1, 2))
    misfits["anisotropic_misfit_pct"] = 100 * np.sqrt(still_wrong / whole.sum(axis=1))
    run.table("backus", {"fluid": wedge.fluid, "thickness_m": earth.x, "lamina_m": lamina, **misfits})

    limit = first_crossing(np.r_[0, lamina], np.r_[0, normal], tolerance)
    medium = _average(earth)
    rock = (values[0, -1] for values in (medium.vp, medium.vs, medium.epsilon, medium.delta, medium.gamma))
    for (name, unit), value in zip(BACKUS_UNITS.items(), (limit, *rock), strict=True):
        run.metric(wedge.fluid, name, value, unit)


def _average(earth: Earth) -> BackusMedium:
    layers = earth.thickness, earth.vp, earth.vs, earth.rho, *(earth.thomsen or ())
    return backus_average(*(values[..., earth.target : earth.target_end] for values in layers))


def _whole_cells(earth: Earth) -> Earth:
    """The target with half a parting of its neighbours added at each end.

    Five sands have four partings. Cut at the outer sands, their average would be too thin and too sandy
    however fine they were, and that error would hide the one that comes of their thickness.
    """
    top, end = earth.target, earth.target_end
    layers = np.r_[:top, top - 1, top:end, end, end : earth.shape[2]]
    thickness = earth.thickness[..., layers]
    thickness[..., [top, end + 1]] = earth.thickness[..., top + 1 : end : 2].mean(axis=-1, keepdims=True) / 2
    names = tuple(earth.names[i] for i in layers)
    return earth._rearranged(lambda v: v[..., layers], thickness=thickness, target_end=end + 2, names=names)
