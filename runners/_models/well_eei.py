"""A well's extended elastic impedance, and the χ that best follows each property of the rock."""

from collections.abc import Mapping, Sequence

import numpy as np

from runners._folder.recorder import Recorder
from runners._settings.units import G_CC
from runners._wells.zone import ZonedLogs
from studymodels._arrays import Array
from studymodels.wells import extended_elastic_impedance

_CHI_DEG = np.arange(-90.0, 91.0)
_LEAST_MARGIN_M = 30.0
_FEWEST_SAMPLES, _MOST_SAMPLES = 10, 4000
# A property that varies less, as a standard deviation, is as good as constant.
_LEAST_SPREAD = {"sw": 0.05, "porosity": 0.005, "vsh": 0.02}
AS_LOGGED, REPLACED = "as logged", "fluid replacement"


def record_eei(
    logs: ZonedLogs,
    properties: Mapping[str, Array],
    replaced: Sequence[tuple[Array, Array]],
    shale_cutoff: float,
    run: Recorder,
) -> None:
    """Over the zone, and as much again on each side.

    `properties` are logs of the whole well. `replaced` stands in for a saturation log that says nothing: for
    each fluid, Vp, Vs and density by (3, sample that took it), and those samples' water saturation.
    """
    top, base = logs.limits_tvd
    margin, elastic = max(base - top, _LEAST_MARGIN_M), np.array([logs.vp, logs.vs, logs.rho])
    near = (logs.tvd >= top - margin) & (logs.tvd <= base + margin) & (elastic > 0).all(axis=0)
    if near.sum() < _FEWEST_SAMPLES:
        return
    vp, vs, rho = elastic[:, near].mean(axis=1)

    def impedance(samples: Array, chi_deg: Array) -> Array:
        return extended_elastic_impedance(samples[0], samples[1], samples[2], chi_deg, (vp, vs, rho))

    best = {}
    for name, values in properties.items():
        # In shale, porosity and saturation would only say again that it is shale.
        rows = near & np.isfinite(values) & ((logs.shale <= shale_cutoff) | (name == "vsh"))
        samples, values, basis = elastic[:, rows], values[rows], AS_LOGGED
        if name == "sw" and not _varies(name, values) and replaced:
            (samples, values), basis = map(np.hstack, zip(*replaced, strict=True)), REPLACED
        if not _varies(name, values):
            continue
        step = -(-len(values) // _MOST_SAMPLES)
        eei = impedance(samples[:, ::step], _CHI_DEG[:, None])
        if not np.isfinite(found := _correlations(eei, values[::step])).any():
            continue
        index = np.nanargmax(np.abs(found))
        best[name] = _CHI_DEG[index]
        run.table("eei_correlations", {"property": name, "chi_deg": _CHI_DEG, "correlation": found})
        row = {"property": name, "chi_deg": best[name], "correlation": found[index]}
        run.table("eei", row | {"zp_correlation": found[_CHI_DEG == 0].item(), "basis": basis})
    if not best:
        return
    for name, chi in best.items():
        eei = impedance(elastic[:, near], chi) / G_CC
        columns = {"depth_m": logs.read.depth[near], "eei_m_s_g_cc": eei, "value": properties[name][near]}
        run.table("eei_logs", {"property": name, "chi_deg": chi, **columns})
    run.facts["eei"] = {
        "reference": [vp, vs, rho / G_CC],
        "predicted_vs_share": float(logs.predicted("vs")[near].mean()),
    }
    run.section("well_eei")


def _varies(name: str, values: Array) -> bool:
    return len(values) >= _FEWEST_SAMPLES and bool(values.std() >= _LEAST_SPREAD[name])


def _correlations(rows: Array, values: Array) -> Array:
    """NaN for a row that is constant but for round-off."""
    spread = np.where(rows.std(axis=1) > 1e-9 * rows.mean(axis=1), rows.std(axis=1), np.nan)
    return np.asarray(
        (rows - rows.mean(axis=1, keepdims=True)) @ values / (len(values) * spread * values.std())
    )
