"""How the run's seismic was modelled or read, and processed."""

from pathlib import Path
from typing import Any

from .._run import Run
from .._words import listing, number
from ._feasibility import attenuation
from ._text import Equation, Parts

_STEPS = {
    "geometry": "sorting by CDP and offset",
    "edit_traces": "editing of dead, noisy and reversed traces",
    "swell": "attenuation of swell noise",
    "direct_wave": "subtraction of the direct wave",
    "deghost": "deghosting",
    "designature": "designature to zero phase",
    "ghost_angles": "a correction of the ghosts for angle",
    "ground_roll": "removal of the ground roll's band from its fan",
    "low_band": "restoration of the reflections in that band",
    "elevation_statics": "elevation statics",
    "residual_statics": "surface-consistent residual statics",
    "deconvolution": "surface-consistent deconvolution",
    "scaling": "surface-consistent scaling",
    "bandpass": "a zero-phase band-pass",
    "phase": "a constant rotation of phase",
    "velocities": "velocity analysis",
    "dix": "a check of the interval velocities (Dix 1955)",
    "q_compensation": "inverse Q filtering",
    "spreading": "compensation for spreading",
    "nmo": "hyperbolic NMO with a stretch mute",
    "radon": "parabolic Radon demultiple",
    "super_gather": "a mean of neighbouring gathers",
    "trim_statics": "trim statics",
    "agc": "automatic gain",
    "angles": "conversion from offset to angle",
    "angle_stacks": "angle stacks",
    "stack": "a stack",
    "migration": "post-stack Kirchhoff time migration",
}
_STEP_EQUATIONS = {
    "dix": "v_int² = (V₂²·t₂ − V₁²·t₁) / (t₂ − t₁)",
    "nmo": "t² = t₀² + x²/V_rms²",
}


def describe(run: Run) -> Parts:
    if run.is_modelled:
        yield from _wavelet(run.config["wavelet"])
        yield from attenuation(run)
        yield from _engine(run)
        yield from _noise(run)
    else:
        read = run.manifest["inputs"].items()
        names = [Path(entry["path"]).name for key, entry in read if key.startswith("data.")]
        yield f"The data were read from {listing(dict.fromkeys(names))}."
    if steps := [step["name"] for step in run.facts.get("processing", {}).get("steps", [])]:
        named = (_STEPS.get(name, name.replace("_", " ")) for name in steps)
        yield (
            f"The processing was {listing(named)}. The section on processing has each step's settings, and "
            "Yilmaz (2001) describes the usual ones."
        )
        yield from (
            Equation(_STEP_EQUATIONS[name]) for name in dict.fromkeys(steps) if name in _STEP_EQUATIONS
        )


def _wavelet(wavelet: dict[str, Any]) -> Parts:
    name = wavelet["name"]
    if name == "ricker":
        shape = f"a Ricker of {wavelet['frequency_hz']:g} Hz"
    elif name == "ormsby":
        shape = f"an Ormsby with corners at {listing(f'{hz:g}' for hz in wavelet['corners_hz'])} Hz"
    elif name == "butterworth":
        shape = (
            f"a Butterworth of order {wavelet['order']}, from {wavelet['low_hz']:g} to "
            f"{wavelet['high_hz']:g} Hz"
        )
    else:
        shape = f"that of {Path(wavelet['path']).name}"
    changes = [
        *([f"scaled in frequency by {scale:g}"] if (scale := wavelet.get("frequency_scale", 1)) != 1 else []),
        *(["made minimum phase"] if wavelet["minimum_phase"] else []),
        *([f"rotated by {wavelet['phase_deg']:g}°"] if wavelet["phase_deg"] else []),
    ]
    sign = "peak" if wavelet["polarity"] == "normal" else "trough"
    yield (
        f"The wavelet is {shape}{f', {listing(changes)}' if changes else ''}. A rise in impedance is a "
        f"{sign}."
    )
    if name == "ricker":
        yield Equation("w(t) = (1 − 2π²f²t²)·exp(−π²f²t²)")


def _engine(run: Run) -> Parts:
    engine, spread = run.config["engine"], run.config["acquisition"]
    if engine["name"] == "finite_difference":
        yield (
            f"Shots of a {spread['name']} spread were modelled by finite differences of the 2-D acoustic "
            "equations, on a staggered grid with absorbing edges."
        )
        return
    if spread["name"] != "angles":
        yield (
            f"Each column of the model became a CDP gather of a {spread['name']} spread with "
            f"{spread['channels']} channels. Rays follow Snell's law through its layers, and each reflection "
            "has the exact coefficient (Zoeppritz 1919) and the spreading of a point source"
            f"{', with the loss through the layers above' * spread['transmission']}."
        )
        return
    angles = spread["angles_deg"]
    span = f"Gathers of {len(angles)} angles, from {min(angles):g}° to {max(angles):g}°,"
    if engine["name"] == "convolution":
        yield (
            f"{span} were made by convolution. Each interface has its exact P-P coefficient R (Zoeppritz "
            "1919) at the same angle θ, and its vertical two-way time, which is not rounded to a sample:"
        )
        yield Equation("s(t, θ) = Σₖ Rₖ(θ)·w(t − tₖ)")
        if run.has("engine_comparison"):
            stated = " Its values are those stated." if run.facts.get("overruled") else ""
            yield (
                "They were compared with the full wave: the plane-wave recursion of Kennett (1983), with "
                f"transmission loss, multiples and converted waves.{stated}"
            )
    else:
        parts = ["transmission loss", *["multiples"] * engine["multiples"]]
        parts += ["converted waves"] * engine["conversions"]
        parts += ["constant-Q loss (Kjartansson 1979)"] * bool(engine["q"] or engine["target_q"])
        yield (
            f"{span} were made by the plane-wave recursion of Kennett (1983), with {listing(parts)}. Each "
            "angle is one slowness, set in the rock above the target:"
        )
        yield Equation("p = sin θ / Vp")
    if run.has("elastic") and "epsilon" in run.table("elastic"):
        yield (
            "Anisotropic layers are exact VTI media, with the ε and δ of Thomsen (1986) and vertical "
            "velocities."
        )


def _noise(run: Run) -> Parts:
    if rms := run.config["noise"].get("rms"):
        yield f"Noise with the wavelet's spectrum was added, at {rms:g} RMS in a stack of 2° of angle."
    elif snr := run.config["noise"]["snr"]:
        yield (
            f"Noise with the wavelet's spectrum was added, at a signal-to-noise ratio of {number(snr)} a "
            "trace."
        )
    if flaws := {f"errors.{key}": value for key, value in run.config.get("errors", {}).items() if value}:
        named = (f"{run.words(key)} of {run.amount(key, value)}" for key, value in flaws.items())
        yield f"These errors of processing were put into the gathers: {listing(named)}."
