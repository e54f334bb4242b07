"""Saying when the B of a model's processed gathers is not the model's, and what took it away."""

from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.spreads import Spread
from runners._processing.line import Line
from runners._studies.avo.target import Picks
from runners._survey.truth import Truth
from studymodels._arrays import Array
from studymodels.avo import fit_avo
from studymodels.earth import Earth
from studymodels.forward._rays import trace_rays

# A bias is material past all three: a share of B, a size, and some standard errors of the fit.
_MATERIAL_SHARE, _MATERIAL_SIZE, _STANDARD_ERRORS = 0.25, 0.03, 4
_RAYS = 200


def warn_of_gradient_bias(truth: Truth, line: Line, picks: Picks, ideal: Array, run: Recorder) -> None:
    """In the reference gather. `ideal` holds the amplitudes of flat gathers, by (case, gather, angle)."""
    spread, at = truth.simulation.acquisition, (0, line.reference)
    if not isinstance(spread, Spread):
        return
    angles, usable = picks.angles_deg, picks.usable[at]
    fit = fit_avo(picks.amplitudes[at], angles, usable)
    found, wanted = float(fit.gradient), float(fit_avo(ideal[at], angles, usable).gradient)
    least = max(
        _MATERIAL_SHARE * abs(wanted), _MATERIAL_SIZE, _STANDARD_ERRORS * np.nan_to_num(fit.errors[1])
    )
    if not abs(found - wanted) > least:
        return
    column, passed = truth.earth.columns([line.reference]), np.ones(len(angles))
    if spread.transmission:
        passed = transmitted_share(column, np.abs(spread.offsets).max(), angles)
    dimmed, stretched = (
        float(fit_avo(amplitudes * passed, angles, usable).gradient)
        for amplitudes in (ideal[at], _stretched_amplitudes(truth, column, picks))
    )
    near, far = np.flatnonzero(usable)[[0, -1]]
    loss = (
        f"the rock above, which passes {passed[near]:.0%} of the amplitude at {angles[near]:g}° and "
        f"{passed[far]:.0%} at {angles[far]:g}° (acquisition.transmission=false leaves that out)"
    )
    parts = {
        loss: dimmed - wanted,
        "NMO stretch, which changes how nearby reflections interfere": stretched - dimmed,
    }
    parts = {cause: size for cause, size in parts.items() if abs(size) > least / 4}
    rest = found - wanted - sum(parts.values())
    parts["moveout that is left, trim statics, gain, multiples or noise"] = rest
    causes = "; ".join(f"{size:+.3f} from {cause}" for cause, size in parts.items())
    run.warn(
        f"With {line.fluid}, the processed B is {found:+.3f}, where flat gathers of the model give "
        f"{wanted:+.3f}, so do not take it, or the class, for the rock's. The difference is {causes}."
    )


def _stretched_amplitudes(truth: Truth, column: Earth, picks: Picks) -> Array:
    """Of flat gathers, by angle. NMO stretches the wavelet by 1/cos θ, as if each layer were that thinner."""
    thinning = np.cos(np.radians(picks.angles_deg))[:, None, None]
    thinned = replace(column, thickness=column.thickness * thinning)
    return truth.simulation.operator(picks.settings).measure(thinned).amplitudes[:, 0].diagonal()


def transmitted_share(column: Earth, far_offset: float, angles_deg: Array) -> Array:
    """Of the amplitude, down and back through the interfaces above the target, by angle at the target."""
    offsets, top = np.linspace(0, far_offset, _RAYS), column.present[0, 0, : column.target].sum() - 1
    lossy, lossless = (trace_rays(column, 0, offsets, transmission=is_on) for is_on in (True, False))
    if top >= len(lossless.amplitude) or not (seen := lossless.amplitude[top] != 0).any():
        return np.ones(len(angles_deg))
    shares = np.abs(lossy.amplitude[top, seen] / lossless.amplitude[top, seen])
    return np.interp(angles_deg, lossless.angle_deg[top, seen], shares)
