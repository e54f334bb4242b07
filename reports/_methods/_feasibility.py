"""The methods of a scenario's own state, of the overburden, and of time lapse."""

from .._run import Run
from ._text import Equation, Parts


def scenario_states(run: Run) -> Parts:
    scenarios = run.config["fluids"].values()
    if run.config["phases"]["name"] == "batzle_wang" and any(own.get("sco2") for own in scenarios):
        yield "CO₂ follows the equation of state of Span and Wagner (1996), with its adiabatic modulus."
    if contact := run.config["model"].get("contact_m"):
        yield f"Under a flat contact {contact:g} m below the top, the pores hold brine."
    if law := run.facts.get("stress_law"):
        yield law["sentence"]
        if law["exponent"] is not None:
            yield Equation("1/M − 1/V = (1/M₀ − 1/V)·(P/P₀)⁻ⁿ,  with V = (1 − φ)·M_mineral")
    if run.has("scenario_phases"):
        yield (
            run.table("scenario_phases").dropna(axis=1, how="all"),
            "The phases that scenarios have of their own",
        )


def attenuation(run: Run) -> Parts:
    if q := run.config.get("overburden", {}).get("q"):
        yield (
            "That is the source's. Over the two-way time t in the rock above the target, a constant Q of "
            f"{q:g} (Kjartansson 1979) filters it, and its phase and its peak are then restored:"
        )
        yield Equation("W(f) ∝ W₀(f)·exp(−πft/Q)")


def survey_design(run: Run) -> Parts:
    yield (
        f"Offsets were traced through {run.facts['offsets']['through']}, as flat isotropic layers. With "
        "p = sin θ / Vp of the rock above the target:"
    )
    yield Equation("x = 2∫ p·v / √(1 − p²v²) dz")


def timelapse(run: Run) -> Parts:
    yield "Two surveys' stacks a and b are compared by the NRMS of Kragh and Christie (2002):"
    yield Equation("NRMS = 200·RMS(a − b) / (RMS a + RMS b)")


def extended_impedance(run: Run) -> Parts:
    yield "Extended elastic impedance is that of Whitcombe and others (2002), with K = (Vs₀/Vp₀)²:"
    yield Equation("EEI = Vp₀ρ₀·(Vp/Vp₀)^(cos χ + sin χ)·(Vs/Vs₀)^(−8K·sin χ)·(ρ/ρ₀)^(cos χ − 4K·sin χ)")
