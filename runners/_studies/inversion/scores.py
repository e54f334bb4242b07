"""Metrics of a whole volume. Each trace gives sums, so that the result does not depend on the chunks."""

from collections.abc import Mapping

import numpy as np

from runners._folder.recorder import Chunk
from runners._settings.units import G_CC, GPA
from runners._studies.inversion.properties import INTERVAL_90, UNKNOWNS, squared_errors
from runners._wellties.stacks import zone_mask
from studymodels._arrays import Array
from studymodels.forward import shuey
from studymodels.inversion import lambda_rho, mu_rho
from studymodels.inversion._target import overlap
from studymodels.rock import Material

TARGET_TOP_METRICS = {
    "target_intercept": "",
    "target_gradient": "",
    **{
        f"{rock}_{name}_gpa_g_cc": "GPa·g/cc"
        for rock in ("target", "cap")
        for name in ("lambda_rho", "mu_rho")
    },
}


def truth_metrics(unknowns: int, *, has_spread: bool) -> dict[str, str]:
    errors = {f"{name}_{kind}_pct": "%" for name in UNKNOWNS[:unknowns] for kind in ("error", "start_error")}
    coverages = ["interval_coverage", "zone_interval_coverage"] if has_spread else []
    return errors | dict.fromkeys([*coverages, "target_iou", "target_start_iou", "target_map_iou"], "")


def sums_against_truth(
    result: Chunk, truth: Array, pay: Array, in_zone: Array, mapped: Array, mapped_at_start: Array
) -> dict[str, Array]:
    unknowns = truth.shape[1]
    model, start = result["model"][:, :unknowns], result["start"][:, :unknowns]
    sums = {
        "error": squared_errors(model, truth).mean(axis=2),
        "start_error": squared_errors(start, truth).mean(axis=2),
        "true_target": pay.sum(axis=1),
        "in_zone": in_zone.sum(axis=1),
    }
    for name, mask in (("target", mapped), ("target_start", mapped_at_start)):
        sums |= {f"{name}_both": (mask & pay).sum(axis=1), f"{name}_either": (mask | pay).sum(axis=1)}
    if "spread" in result:
        covered = (np.abs(model - truth) <= INTERVAL_90 * result["spread"]).mean(axis=1)
        sums |= {"covered": covered.mean(axis=1), "covered_in_zone": (covered * in_zone).sum(axis=1)}
    return sums


def target_top_sums(model: Array, mapped: Array, reach: int) -> dict[str, Array]:
    """By trace, `TARGET_TOP_METRICS` from `reach` samples on each side of the mapped target's top."""
    first, count = mapped.argmax(axis=1)[:, None], mapped.shape[1]
    sides = (
        zone_mask(first + np.array([-reach, 0]), count),
        zone_mask(first + np.array([0, reach]), count) & mapped,
    )
    with np.errstate(invalid="ignore"):
        cap, target = (np.exp(np.einsum("xpt,xt->px", model, side) / side.sum(axis=1)) for side in sides)
        upper, lower = (Material.from_velocities(zp / rho, zs / rho, rho) for zp, zs, rho in (cap, target))
        intercept = shuey(upper, lower, 0.0)
        gradient = 4 * (shuey(upper, lower, 30.0) - intercept)
    moduli = [
        value / (GPA * G_CC) for zp, zs, _ in (target, cap) for value in (lambda_rho(zp, zs), mu_rho(zs))
    ]
    return dict(zip(TARGET_TOP_METRICS, map(np.asarray, [intercept, gradient, *moduli]), strict=True))


def volume_metrics(sums: Mapping[str, Array], step_s: float) -> dict[str, float]:
    """Every metric that the sums give."""

    def ratio(above: str, below: str) -> float:
        return sums[above].sum() / (sums[below].sum() or np.nan)

    energy = np.sqrt(sums["seismic"].sum() * sums["synthetic"].sum())
    metrics = {"seismic_correlation": sums["product"].sum() / (energy or np.nan)}
    if "target" in sums:
        metrics["target_thickness_ms"] = 1000 * step_s * sums["target"].mean()
    for name in (name for name in TARGET_TOP_METRICS if name in sums and np.isfinite(sums[name]).any()):
        metrics[name] = np.nanmedian(sums[name])
    if "error" not in sums:
        return metrics
    for kind in ("error", "start_error"):
        rms = np.sqrt(sums[kind].mean(axis=0))
        metrics |= {f"{name}_{kind}_pct": value for name, value in zip(UNKNOWNS, rms, strict=False)}
    if "covered" in sums:
        metrics |= {
            "interval_coverage": sums["covered"].mean(),
            "zone_interval_coverage": ratio("covered_in_zone", "in_zone"),
        }
    metrics |= {f"{name}_iou": ratio(f"{name}_both", f"{name}_either") for name in ("target", "target_start")}
    return metrics | {
        "target_map_iou": overlap(sums.get("target", 0 * sums["true_target"]) > 0, sums["true_target"] > 0)
    }
