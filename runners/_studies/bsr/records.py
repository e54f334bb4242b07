"""The tables of a BSR study."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from runners._folder.recorder import Recorder
from runners._settings.units import G_CC
from runners._studies.bsr.search import Candidate, SeafloorLine, bsr_stretches, spans_a_gradient
from runners._studies.bsr.settings import RockPrior
from studymodels._arrays import Array
from studymodels.avo import avo_class, fit_avo
from studymodels.hydrate._saturation import Posterior, seafloor_coefficient
from studymodels.rock import Material

SHARES = (0.1, 0.5, 0.9)
_SHOWN_DRAWS = 1000


def record_picks(marine: SeafloorLine, candidates: Sequence[Candidate], run: Recorder) -> None:
    source, fluid = marine.line.source, marine.line.fluid
    place = {"fluid": fluid, "cdp": source.headers["cdp"], "x_m": source.x.astype(float)}
    place |= {} if source.y is None else {"y_m": source.y}
    picks = pd.DataFrame(place | {"distance_m": marine.section.distance})
    picks["seafloor_time_s"] = np.where(marine.seafloor.is_seen, marine.seafloor.time, np.nan)
    picks["bsr_time_s"] = np.nan
    for stretch in bsr_stretches(candidates):
        picks.loc[stretch.rows, "bsr_time_s"] = stretch.time
    run.table("bsr_picks", picks)
    for number, candidate in enumerate(candidates, 1):
        event, which = candidate.event, {"fluid": fluid, "event": number}
        along = picks.loc[event.rows, ["cdp", "distance_m"]].assign(
            time_s=event.time, amplitude=event.amplitude * marine.scale
        )
        run.table("bsr_events", which | dict(along) | {"is_bsr": candidate.is_bsr})
        rows = [
            which
            | {
                "criterion": name,
                "value": value,
                "unit": unit,
                "limit": float(limit),
                "met": met if np.isfinite(value) else None,
            }
            for name, (value, unit, limit, met) in candidate.criteria.items()
        ]
        run.table("bsr_criteria", pd.DataFrame(rows).astype({"met": "boolean"}))


def record_amplitudes(candidate: Candidate, run: Recorder) -> None:
    """`amplitudes` and `avo`, for groups of CDPs along the BSR."""
    marine, curves = candidate.marine, candidate.curves
    fluid, angles, x = (
        marine.line.fluid,
        marine.line.angles_deg,
        marine.line.source.x[curves.rows].astype(float),
    )
    rows = {
        "x_m": np.repeat(x, len(angles)),
        "angle_deg": np.tile(angles, len(x)),
        "amplitude": curves.values.ravel(),
    }
    run.table("amplitudes", {"fluid": fluid, **rows})
    live = np.isfinite(curves.values)
    fit = fit_avo(curves.values, angles, live & spans_a_gradient(angles, live)[:, None])
    run.table(
        "avo",
        {
            "model": marine.line.survey.earth_name,
            "fluid": fluid,
            "x_m": x,
            "thickness_m": np.nan,
            "intercept": fit.intercept,
            "gradient": fit.gradient,
            "avo_class": avo_class(fit.intercept, fit.gradient, marine.picking.near_zero),
        },
    )


def record_fit(candidate: Candidate, posterior: Posterior, truth: dict[str, float], run: Recorder) -> None:
    fluid, prior = candidate.marine.line.fluid, candidate.marine.settings.prior
    quantities: dict[str, Array] = {
        "hydrate_saturation": posterior.hydrate,
        "gas_saturation": posterior.gas,
        "porosity": posterior.porosity,
    }
    for side, rock in (("above", posterior.above), ("beneath", posterior.below)):
        quantities |= elastic_quantities(side, rock)
    before = {name: np.quantile(values, SHARES[::2]) for name, values in quantities.items()}
    for found, gain in ((quantities, posterior.gain), (before, _prior_gains(prior))):
        found["seafloor_coefficient"] = seafloor_coefficient(prior.seafloor_coefficient, gain)
    for name, values in quantities.items():
        spread = dict(zip(("p10", "p50", "p90"), posterior.quantiles(values, SHARES), strict=True))
        low, high = before[name]
        row = {"fluid": fluid, "quantity": name, **spread, "prior_p10": low, "prior_p90": high}
        run.table("bsr_fit", row | {"true": truth.get(name, np.nan)})
    band = np.array([posterior.quantiles(curve, SHARES) for curve in posterior.curves.T])
    observed = {
        "angle_deg": candidate.angles,
        "amplitude": candidate.curves.typical,
        "error": candidate.curves.error,
    }
    run.table(
        "bsr_curve", {"fluid": fluid, **observed, **dict(zip(("p10", "p50", "p90"), band.T, strict=True))}
    )
    # Evenly spaced in cumulative weight, which gives draws of equal weight.
    drawn = np.searchsorted(np.cumsum(posterior.weight), (np.arange(_SHOWN_DRAWS) + 0.5) / _SHOWN_DRAWS)
    run.table("bsr_draws", {"fluid": fluid, **{name: values[drawn] for name, values in quantities.items()}})


def record_verdict(candidate: Candidate, posterior: Posterior | None, engine: str, run: Recorder) -> None:
    """The other class is one that the error of the amplitudes' scale allows."""
    marine, (intercept, gradient) = candidate.marine, candidate.avo
    gains = posterior.quantiles(posterior.gain, SHARES) if posterior else _prior_gains(marine.settings.prior)
    others = set(avo_class(intercept / gains, gradient / gains, marine.picking.near_zero)) - {
        candidate.avo_class
    }
    row = {"fluid": marine.line.fluid, "engine": engine, "intercept": intercept, "gradient": gradient}
    classes = {"avo_class": candidate.avo_class, "other_class": min(others, default=None)}
    run.table("verdicts", pd.DataFrame([row | classes]).astype({"other_class": "string"}))


def _prior_gains(prior: RockPrior) -> Array:
    """P90 and P10 of the amplitudes' error of scale, before the fit."""
    return np.exp(-prior.seafloor_error_pct / 100 * ndtri(SHARES[::2]))


def elastic_quantities(side: str, rock: Material) -> dict[str, Array]:
    values = {"vp_m_s": rock.vp, "vs_m_s": rock.vs, "rho_g_cc": rock.rho / G_CC}
    return {f"{side}_{name}": np.asarray(value) for name, value in values.items()}
