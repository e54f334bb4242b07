"""What the run's study and its sensitivity analysis did with the seismic."""

from .._run import Run
from .._words import counted, number
from . import _feasibility
from ._text import Equation, Parts

_INVERSIONS = {
    "simultaneous": "All stacks were inverted together for ln Zp, and for the departures of ln Zs and ln ρ "
    "from straight lines in it (Hampson and others 2005). The reflectivity is that of Fatti and others "
    "(1994).",
    "separate": "Rp and Rs were fitted at each sample (Fatti and others 1994), and each inverted as a stack.",
    "model_based": "The stack was inverted for the most probable Zp about the starting model.",
    "sparse_spike": "The stack was inverted for the blockiest Zp that fits it, by an L1 norm on its steps.",
    "recursive": "The stack was integrated for Zp, and given the starting model's low frequencies.",
}
_FATTI = "R(θ) = (1 + tan²θ)·Rp − 8γ²·sin²θ·Rs − (½tan²θ − 2γ²·sin²θ)·Δρ/ρ,  with γ = Vs/Vp"
_INDICES = {
    "sobol": (
        "Sobol indices were estimated as by Saltelli and others (2010), on the design of SALib (Herman and "
        "Usher 2017), with intervals from a bootstrap",
        "S1ᵢ = Var(E[Y | Xᵢ]) / Var(Y),   STᵢ = E[Var(Y | all factors but Xᵢ)] / Var(Y)",
    ),
    "fast": ("Shares of variance were estimated by the extended FAST of Saltelli and others (1999)", ""),
    "shapley": (
        "Shapley effects were estimated from random orders of the factors (Song and others 2016)",
        "",
    ),
    "morris": ("Factors were screened by the elementary effects of Morris (1991)", "μ*ᵢ = mean of |ΔY/ΔXᵢ|"),
    "pawn": ("PAWN indices were estimated from slices of each factor (Pianosi and Wagener 2018)", ""),
    "delta": ("The δ index of Borgonovo (2007) was estimated from the outputs' ranks", ""),
}


def describe(run: Run) -> Parts:
    sections = run.manifest["sections"]
    if {"avo", "avo_sections", "tuning", "bsr"} & set(sections):
        yield from _avo(run)
    for section, describe_it in _SECTIONS.items():
        if section in sections:
            yield from describe_it(run)


def _avo(run: Run) -> Parts:
    settings = run.config["avo"]
    place = "at the exact time of" if settings["pick"] == "horizon" else "on the peak or trough at"
    read = "along the tracked event" if run.manifest["study"] == "bsr" else f"{place} the top of the target"
    yield (
        f"Amplitudes were read {read}. The intercept A and the gradient B are a least-squares fit of the "
        "two-term form of Shuey (1985):"
    )
    yield Equation("R(θ) = A + B·sin²θ")
    trend = " The background trend, B = (1 − 8(Vs/Vp)²)·A, is the fluid line of Foster and others (2010)."
    yield (
        "The classes are those of Rutherford and Williams (1989) and Castagna and Swan (1997), with an "
        f"intercept within ±{settings['near_zero']:g} taken as near zero."
        f"{trend * ('avo' in run.manifest['sections'])}"
    )


def _discrimination(run: Run) -> Parts:
    facts = run.facts["discrimination"]
    yield (
        f"To tell the fluids apart, {counted(facts['factors'], 'uncertain factor')} were drawn for each, and "
        f"noise of {number(facts['noise_rms'], 2)} RMS was carried into A and B. The score is the area under "
        "the ROC curve (AUC) on the half of the cases that did not choose the threshold. A fluid counts as "
        f"seen from {run.config['discrimination']['detect_auc']:g}."
    )


def _pitfalls(run: Run) -> Parts:
    yield (
        "Look-alikes were found by sampling each cause's ranges, and refining the best by Gauss–Newton "
        "steps. With Δ the difference in (A, B) and C the covariance that noise gives them, a case mimics a "
        "fluid if"
    )
    yield Equation(f"√(Δᵀ·C⁻¹·Δ) ≤ {run.facts['pitfalls']['limit']:.2f}")


def _tuning(run: Run) -> Parts:
    yield (
        f"The bed was modelled at {run.config['study']['steps']} thicknesses. Its tuning thickness is where "
        "the top's event is brightest, at normal incidence. With V its velocity and f the dominant "
        "frequency, the rules of thumb (Widess 1973) are"
    )
    yield Equation("λ/4 = V/(4f),   λ/8 = V/(8f)")


def _bsr(run: Run) -> Parts:
    yield (
        "An event is a BSR if it follows the seafloor with reversed polarity, and either cuts the strata or "
        "is class III over a low interval velocity (Dix 1955)."
    )
    if run.has("bsr_fit"):
        yield (
            "For the saturations, rocks were drawn from the prior, as effective media (Helgerud and others "
            "1999). Each was weighted by how well its exact curve (Zoeppritz 1919) fits the amplitudes, and "
            "its Vp any interval velocities. The seafloor's coefficient, taken as "
            f"{run.config['study']['prior']['seafloor_coefficient']:g}, sets the scale."
        )


def _tie(run: Run) -> Parts:
    tie = run.config["study"]["tie"]
    stretch = f", and stretched by up to {tie['max_stretch_pct']:g}%" if tie["max_stretch_pct"] else ""
    wavelets = {
        "wells": "fitted to all the wells by damped least squares",
        "statistical": "taken from the seismic's spectrum, and scaled and rotated at the wells",
        "given": "given, and scaled and rotated at the wells",
    }
    yield (
        f"Each well was shifted by up to {tie['max_shift_ms']:g} ms to match the seismic{stretch}, with one "
        f"phase for all. The wavelets were {wavelets[tie['wavelet']]}. The starting model is the tied logs' "
        "low frequencies, weighted by inverse squared distance and following any horizons."
    )


def _inversion(run: Run) -> Parts:
    method = run.config["study"]["method"]
    yield _INVERSIONS[method]
    if method in ("simultaneous", "separate"):
        yield Equation(_FATTI)
    if method == "recursive":
        yield Equation("Zₖ₊₁ = Zₖ·(1 + rₖ)/(1 − rₖ)")
    elif method != "sparse_spike":
        yield (
            "The inversion is linear and Bayesian. The prior's covariance Cₘ is that of the logs about the "
            "starting model m₀, and the noise's, Cₙ, is what the tie leaves unexplained:"
        )
        yield Equation("m = m₀ + (Gᵀ·Cₙ⁻¹·G + Cₘ⁻¹)⁻¹·Gᵀ·Cₙ⁻¹·(d − G·m₀)")


def _porosity(run: Run) -> Parts:
    study = run.config["study"]
    chosen = (
        "A saved transform was applied."
        if study["transform"]
        else f"Up to {study['most_attributes']} attributes and the operator's length were chosen by "
        "cross-validation, with a well or a block of one hidden at a time."
    )
    yield (
        "The log was predicted from seismic attributes x by stepwise regression with a convolutional "
        f"operator, and by a probabilistic neural network (Hampson and others 2001). {chosen} The network is"
    )
    yield Equation("L(x) = Σᵢ Lᵢ·exp(−Dᵢ) / Σᵢ exp(−Dᵢ),   Dᵢ = Σⱼ ((xⱼ − xᵢⱼ)/σⱼ)²")


def _imaging(run: Run) -> Parts:
    yield (
        "RMS velocities gave a Kirchhoff prestack time migration (PSTM), and by the equation of Dix (1955) "
        "the model of a first prestack depth migration (PSDM), with eikonal travel times."
    )
    if rounds := run.config["study"]["tomography"]["rounds"]:
        yield (
            f"In up to {counted(rounds, 'round')}, the residual moveout along each horizon gave one "
            "least-squares update of all layers' velocities and depths (Kosloff and others 1996), and the "
            "line was migrated again. A body of thickness h and velocity v₂ in rock of v₁ lifts what is "
            "beneath it by"
        )
        yield Equation("Δt = 2h·(1/v₁ − 1/v₂)")


def _sensitivity(run: Run) -> Parts:
    facts = run.facts["sensitivity"]
    method, equation = _INDICES[facts["method"]]
    joined = "joined by a Gaussian copula" if facts.get("correlations") else "taken as independent"
    emulated = " The method ran on a Gaussian process that learnt from those cases." * run.has("emulator")
    yield (
        f"{method}. There were {counted(len(facts['factors']), 'factor')}, {joined}, and {facts['cases']:,} "
        f"cases for each fluid.{emulated}"
    )
    if equation:
        yield Equation(equation)


_SECTIONS = {
    "survey_design": _feasibility.survey_design,
    "timelapse": _feasibility.timelapse,
    "well_eei": _feasibility.extended_impedance,
    "tuning": _tuning,
    "bsr": _bsr,
    "well_tie": _tie,
    "inversion": _inversion,
    "porosity": _porosity,
    "imaging": _imaging,
    "discrimination": _discrimination,
    "pitfalls": _pitfalls,
    "sensitivity": _sensitivity,
}
