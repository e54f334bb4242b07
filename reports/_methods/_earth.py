"""How the run's rocks and fluids were made."""

from typing import Any

import pandas as pd

from .._run import Run
from .._words import counted, listing, number
from ._feasibility import scenario_states
from ._text import Equation, Parts

_BEDS = ("isolated", "laminated", "wedge", "carbonate_pullup")
_PACK = (
    "a Hertz–Mindlin pack of {coordination_number:g} contacts a grain, at a critical porosity of "
    "{critical_porosity:g} and an effective pressure of {effective_pressure_mpa:g} MPa"
)
_FRAMES = {
    "soft_sand": f"is the soft sand of Dvorkin and Nur (1996): {_PACK}, joined to the mineral by the lower "
    "Hashin–Shtrikman bound",
    "stiff_sand": f"is a stiff sand (Mavko and others 2009): {_PACK}, joined to the mineral by the upper "
    "Hashin–Shtrikman bound",
    "constant_cement": "is the constant-cement sand of Avseth and others (2000), with quartz cement in "
    "{cement:.1%} of the rock",
    "given": "was given, with a bulk modulus of {k_dry_gpa} GPa and a shear modulus of {g_dry_gpa} GPa",
}
_MIXING = {
    "uniform": ("finely mixed", "1/K_fl = Σ Sᵢ/Kᵢ"),
    "patchy": ("in patches", "K_fl = Σ Sᵢ·Kᵢ"),
    "brie": ("by the law of Brie and others (1995)", "K_fl = (K_liquid − K_gas)·(1 − S_gas)ᵉ + K_gas"),
}
_SATURATIONS = {"so": "oil", "sg": "gas", "sco2": "CO₂"}


def describe(run: Run) -> Parts:
    if not run.is_modelled:
        return
    model = run.config["model"]
    yield from _model(run, model)
    if model["name"] == "layers" and not any(layer["porosity"] for layer in model["layers"]):
        return
    if not model.get("other_rock"):
        yield from _fluids(run)
    if run.has("phases"):
        yield run.table("phases").dropna(axis=1, how="all"), "The pore fluids' phases"
    yield from scenario_states(run)
    if run.has("rocks"):
        yield _rocks(run), "The reservoir rock" + (", as medians of the zone" * (model["name"] == "well"))


def _model(run: Run, model: dict[str, Any]) -> Parts:
    name = model["name"]
    if name in _BEDS:
        yield f"{_geometry(run, model)} {_bed_rock(model)}"
    elif name == "well":
        upscaled = f", after a running average of {model['backus_m']:g} m" if model["backus_m"] else ""
        blocks = (
            f"averaged into layers of {model['block_m']:g} m" if model["block_m"] else "used sample by sample"
        )
        yield (
            f"The earth is a well's logs, from {model['margin_m']:g} m above its zone to as far beneath, "
            f"{blocks}{upscaled}. Averages are those of Backus (1962). Each reservoir sample's mineral is "
            "the average (Hill 1952) of clay, in its shale fraction, and its clean rock. The sample was "
            "drained of the fluid in place, and filled with each scenario's."
        )
        if run.has("in_situ_logs") and (guessed := _predicted(run.table("in_situ_logs"))):
            yield f"Where a log was missing or faulty, {guessed}."
    elif name == "layers":
        yield (
            f"The earth is {len(model['layers'])} given layers. One with a porosity is a brine-filled sand "
            "of quartz and clay (Hill 1952), whose fluid is replaced."
        )
    elif name == "bsr":
        base = (
            "was given"
            if model["bsr_depth_m"]
            else (
                f"is where a geotherm of {model['gradient_c_km']:g} °C/km meets the methane–seawater "
                "boundary of Tishchenko and others (2005)"
            )
        )
        yield (
            f"The earth is marine sediment under {model['water_depth_m']:g} m of water, as an effective "
            "medium of clay and quartz (Helgerud and others 1999). Hydrate fills "
            f"{model['hydrate_saturation']:.0%} of the pores above the base of its stability, and is "
            f"{model['hydrate_habit'].replace('_', '-')}. That base {base}. The scenarios' fluids fill the "
            f"{model['thickness_m']:g} m beneath it."
        )
    elif name == "carbonate":
        yield (
            f"The earth is a carbonate build-up {model['thickness_m']:g} m thick, with two facies that a "
            "seeded random field places. The frame follows Xu and Payne (2009): wet micropores, and then dry "
            "stiff pores, interparticle pores and cracks, each by a differential effective medium."
        )
    else:
        yield f"The earth is that of the plug-in model {name}."


def _geometry(run: Run, model: dict[str, Any]) -> str:
    thickness = model["thickness_m"]
    size = (
        f"{model['thickness_tuning']:g} times its tuning thickness"
        if thickness is None
        else f"{number(thickness)} m"
    )
    shape = {
        "isolated": f"a bed of {size} in a uniform shale",
        "wedge": f"a wedge in a uniform shale, which thickens to {size}",
        "carbonate_pullup": f"a sand of {size} in shale, beneath carbonate build-ups",
    }.get(model["name"]) or (
        f"{counted(model['sands'], 'equal sand')} in a uniform shale, which make {model['net_to_gross']:.0%} "
        f"of a gross thickness of {size}"
    )
    return f"The target is {shape}, at a depth of {model['depth_m']:g} m."


def _bed_rock(model: dict[str, Any]) -> str:
    if model.get("other_rock"):
        return "Its velocities and density were given, and it takes no fluid."
    if model.get("well"):
        return (
            "The sand and the shale come from a well. Each sample of the sand was drained of the fluid in "
            "place, and the dry frames were averaged (Backus 1962)."
        )
    missing = {name: model["seal"][key] is None for name, key in (("vs", "vs_m_s"), ("rho", "rho_g_cc"))}
    seal = _predicted(pd.DataFrame({f"{name}_predicted": [value] for name, value in missing.items()}))
    return (
        f"The sand has a porosity of {number(100 * model['porosity'])}%. Its mineral is the Voigt–Reuss–Hill "
        f"average (Hill 1952) of quartz and {number(100 * model['clay'])}% clay. Its dry frame "
        f"{_FRAMES[model['frame']].format(**model)}.{f' In the shale, {seal}.' if seal else ''}"
    )


def _predicted(logs: pd.DataFrame) -> str:
    ways = {
        "vs_predicted": "Vs was predicted by Greenberg and Castagna (1992)",
        "rho_predicted": "density was predicted by the relation of Gardner and others (1974)",
    }
    found = [way for column, way in ways.items() if logs[column].any()]
    return listing(found) if found else ""


def _fluids(run: Run) -> Parts:
    phases, scenarios = run.config["phases"], run.config["fluids"]
    source = "were given"
    if phases["name"] == "batzle_wang":
        state = f"{phases['temperature_c']:g} °C and {phases['pressure_mpa']:g} MPa"
        source = (
            "follow Batzle and Wang (1992) at "
            f"{'the BSR' if run.config['model']['name'] == 'bsr' else state}, for "
            f"{phases['salinity_ppm']:,.0f} ppm of salt, {phases['oil_api']:g} API oil with a gas-oil ratio "
            f"of {phases['gas_oil_ratio']:g}, and gas of gravity {phases['gas_gravity']:g}"
        )
    mixed = {name: own for name, own in scenarios.items() if any(own.get(key) for key in _SATURATIONS)}
    fills = [f"{name} has {_fill(own)}" for name, own in mixed.items()]
    held = f" Of the scenarios, {listing(fills)}; brine fills the rest of the pores." if fills else ""
    yield f"The moduli and densities of the phases {source}.{held}"
    for mixing in dict.fromkeys(own["mixing"] for own in mixed.values()):
        yield Equation(_MIXING[mixing][1])
    yield "The fluid stiffens the dry frame by the equation of Gassmann (1951), and leaves its shear modulus:"
    yield Equation("K_sat = K_dry + (1 − K_dry/K_m)² / (φ/K_fl + (1 − φ)/K_m − K_dry/K_m²)")


def _fill(scenario: dict[str, Any]) -> str:
    shares = (
        f"{number(100 * scenario[key])}% {phase}" for key, phase in _SATURATIONS.items() if scenario.get(key)
    )
    return f"{listing(shares)}, {_MIXING[scenario['mixing']][0]}"


def _rocks(run: Run) -> pd.DataFrame:
    """A part that every scenario shares is listed once."""
    rows = run.table("rocks")
    values = [name for name in rows if name != "fluid"]
    is_shared = rows.groupby(values, dropna=False)["fluid"].transform("size") == rows["fluid"].nunique()
    rows = rows.assign(
        fluid=rows["fluid"].mask(is_shared & rows["rock"].isin(["mineral", "dry frame"]), "all")
    )
    order = {name: place for place, name in enumerate(rows["rock"].unique())}
    return rows.drop_duplicates().sort_values("rock", key=lambda names: names.map(order), kind="stable")[
        ["rock", "fluid", *values[1:]]
    ]
