"""The options that avostudy brings, and those of each group with any plug-ins'."""

import inspect
from typing import Any

from runners._app.plugins import load_plugins
from runners._settings.base import choices_hint
from runners._settings.registry import CONF, Entry, entries, register

# Classes are imported when chosen, so that a run loads only the science that it uses.
_BUILT_IN = {
    "study": {
        "avo": "_studies.avo.study:Avo",
        "tuning": "_studies.tuning.study:Tuning",
        "bsr": "_studies.bsr.study:Bsr",
        "inversion": "_studies.inversion.study:Inversion",
        "porosity": "_studies.porosity.study:PorosityStudy",
        "imaging": "_studies.imaging.study:Imaging",
    },
    "model": {
        "isolated": "_models.beds:Isolated",
        "laminated": "_models.beds:Laminated",
        "wedge": "_models.beds:Wedge",
        "layers": "_models.layers:Layers",
        "well": "_models.well:Well",
        "bsr": "_models.bsr:BsrModel",
        "carbonate": "_models.carbonate:Carbonate",
        "carbonate_pullup": "_models.carbonate_pullup:CarbonatePullup",
    },
    "phases": {"batzle_wang": "_scenario.fluids:BatzleWang", "fixed": "_scenario.fluids:FixedPhases"},
    "wavelet": {
        "ricker": "_scenario.wavelets:Ricker",
        "ormsby": "_scenario.wavelets:Ormsby",
        "butterworth": "_scenario.wavelets:Butterworth",
        "file": "_scenario.wavelets:FileWavelet",
    },
    "acquisition": {
        "angles": "_forward.acquisition:Acquisition",
        "marine": "_forward.spreads:Marine",
        "land": "_forward.spreads:Land",
    },
    "engine": {
        "convolution": "_forward.engine:Convolution",
        "fullwave": "_forward.fullwave:Fullwave",
        "finite_difference": "_forward.finite_difference:FiniteDifference",
    },
    "sensitivity": {
        "sobol": "_sensitivity.sobol:Sobol",
        "morris": "_sensitivity.morris:Morris",
        "fast": "_sensitivity.fast:Fast",
        "pawn": "_sensitivity.distributions:Pawn",
        "delta": "_sensitivity.distributions:Delta",
        "shapley": "_sensitivity.shapley:Shapley",
        "none": "_sensitivity.settings:Sensitivity",
    },
    "compute": {"local": "_execution.local:Local", "dask": "_execution.dask:Dask"},
    "step": {
        "geometry": "_processing.steps.traces:SortAndEdit",
        "edit_traces": "_processing.steps.editing:EditTraces",
        "swell": "_processing.steps.sea_noise:Swell",
        "direct_wave": "_processing.steps.sea_noise:DirectWaveRemoval",
        "deghost": "_processing.steps.ghosts:Deghost",
        "ghost_angles": "_processing.steps.ghosts:GhostAngles",
        "designature": "_processing.steps.designature:Designature",
        "elevation_statics": "_processing.steps.statics:ElevationStatics",
        "ground_roll": "_processing.steps.ground_roll:GroundRoll",
        "residual_statics": "_processing.steps.statics:ResidualStatics",
        "deconvolution": "_processing.steps.coupling:SurfaceDeconvolution",
        "scaling": "_processing.steps.coupling:SurfaceScaling",
        "low_band": "_processing.steps.ground_roll:LowBand",
        "bandpass": "_processing.steps.traces:Bandpass",
        "q_compensation": "_processing.steps.traces:QCompensation",
        "velocities": "_processing.steps.velocity:Velocities",
        "dix": "_processing.steps.velocity:Dix",
        "spreading": "_processing.steps.traces:Spreading",
        "nmo": "_processing.steps.velocity:Nmo",
        "radon": "_processing.steps.flat:Radon",
        "super_gather": "_processing.steps.flat:SuperGather",
        "trim_statics": "_processing.steps.flat:TrimStatics",
        "phase": "_processing.steps.traces:Phase",
        "agc": "_processing.steps.traces:Agc",
        "angles": "_processing.steps.stacks:Angles",
        "angle_stacks": "_processing.steps.stacks:AngleStacks",
        "stack": "_processing.steps.stacks:Stack",
        "migration": "_processing.steps.stacks:Migration",
    },
}
CLASS_GROUPS = tuple(group for group in _BUILT_IN if group != "step")
# The options of these further groups are presets of one class.
GROUPS = (*CLASS_GROUPS, "fluids", "processing", "experiment")

for _group, _options in _BUILT_IN.items():
    for _name, _address in _options.items():
        register(_group, _name, Entry(f"runners.{_address}"))


def registered(group: str) -> dict[str, Entry]:
    load_plugins()
    return entries(group)


def option_names(group: str) -> list[str]:
    return sorted({*(path.stem for path in (CONF / group).glob("*.yaml")), *registered(group)})


def option_class(group: str, name: str) -> Any:
    return registered(group)[name].load()


def option_summary(group: str, name: str) -> str:
    """The first comment of the option's YAML file; for a plug-in, the first line of its docstring."""
    if not (path := CONF / group / f"{name}.yaml").exists():
        return (
            inspect.cleandoc(option_class(group, name).__doc__ or "From a plug-in")
            .splitlines()[0]
            .rstrip(".")
        )
    lines = path.read_text(encoding="utf-8").splitlines()
    return next(line[2:] for line in lines if line.startswith("# ") and "@package" not in line)


def unknown_option(group: str, name: str) -> str:
    """The end of the message about it."""
    failed = ". It may be in the plug-in that failed to load" if load_plugins() else ""
    return f"no such option. {choices_hint(name, option_names(group))}{failed}"
