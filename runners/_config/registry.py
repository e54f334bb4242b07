"""The options of each config group, by name. A config chooses from here, and can never name code."""

import importlib
from pathlib import Path
from typing import Any

_RUNNERS = Path(__file__).resolve().parents[1]
# A wheel carries the YAML inside this package; a checkout has it beside the package.
CONF = _RUNNERS / "conf" if (_RUNNERS / "conf").is_dir() else _RUNNERS.parent / "conf"

# Classes are imported when chosen, so that a run loads only the science that it uses.
CLASSES = {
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
    "phases": {"batzle_wang": "_config.fluids:BatzleWang", "fixed": "_config.fluids:FixedPhases"},
    "wavelet": {
        "ricker": "_config.wavelets:Ricker",
        "ormsby": "_config.wavelets:Ormsby",
        "butterworth": "_config.wavelets:Butterworth",
        "file": "_config.wavelets:FileWavelet",
    },
    "acquisition": {
        "angles": "_acquisition.base:Acquisition",
        "marine": "_acquisition.offsets:Marine",
        "land": "_acquisition.offsets:Land",
    },
    "engine": {
        "convolution": "_engines.base:Convolution",
        "fullwave": "_engines.fullwave:Fullwave",
        "finite_difference": "_engines.finite_difference:FiniteDifference",
    },
    "sensitivity": {
        "sobol": "_sensitivity.sobol:Sobol",
        "morris": "_sensitivity.morris:Morris",
        "fast": "_sensitivity.fast:Fast",
        "pawn": "_sensitivity.distributions:Pawn",
        "delta": "_sensitivity.distributions:Delta",
        "none": "_sensitivity.settings:Sensitivity",
    },
    "compute": {"local": "_execution.local:Local", "dask": "_execution.dask:Dask"},
}

# The options of these groups are presets of one class.
GROUPS = (*CLASSES, "fluids", "processing", "experiment")


def option_names(group: str) -> list[str]:
    return sorted(path.stem for path in (CONF / group).glob("*.yaml"))


def option_summary(group: str, name: str) -> str:
    """The first comment of the option's YAML file."""
    lines = (CONF / group / f"{name}.yaml").read_text(encoding="utf-8").splitlines()
    return next(line[2:] for line in lines if line.startswith("# ") and "@package" not in line)


def option_class(group: str, name: str) -> Any:
    module, class_name = CLASSES[group][name].split(":")
    return getattr(importlib.import_module(f"runners.{module}"), class_name)
