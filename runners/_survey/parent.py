"""`data.run`: an earlier run's folder as the source of seismic, velocities, horizons and wells."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from runners._folder.config_file import stored_config
from runners._folder.inputs import find_input, is_unchanged
from runners._folder.load import finished_manifest, load_run
from runners._folder.recorder import volume_file
from runners._io.remarks import Remarks
from runners._io.segy.options import SegyOptions
from runners._io.segy.reading import Sorting
from runners._io.segy.seismic import Seismic
from runners._io.shots.settings import FieldGeometry
from runners._io.tables.horizons import HorizonFile, read_horizon
from runners._io.tables.velocities import VelocityFile, VelocityPicks, read_velocities
from runners._settings.base import Settings, choices_hint
from runners._settings.errors import InputError
from runners._settings.keys import is_within
from runners._survey.origin import Needs
from runners._survey.partial_stacks import StackFile
from runners._survey.survey import Interpretation, TraceFacts
from runners._survey.traces import SeismicFile
from runners._wells.load import load_well
from runners._wells.loaded import LoadedWell, TargetMarks
from runners._wells.settings import WellSettings
from runners._wells.stored import read_stored_well

_Section = TypeVar("_Section", bound=Settings)
_KEY = "data.run"
_CURES = {
    "raw gathers": "data.gathers",
    "gathers": "data.gathers",
    "seismic": "data.gathers or data.stack",
    "wells": "study.wells",
    "horizons": "data.horizons",
}


class ParentRun:
    """What the folder itself holds comes first, and then the input files that its run read."""

    def __init__(self, folder: Path, fluid: str | None) -> None:
        try:
            self.folder, self.manifest = folder, finished_manifest(folder)
            if self.manifest["kind"] == "sweep":
                raise InputError(
                    f"{folder} is a sweep. Give the folder of one of its jobs, such as {folder / '0'}"
                )
            self.config = stored_config(folder, self.manifest)
        except InputError as error:
            raise InputError(f"{_KEY}: {error}") from None
        fluids = list(self.manifest["supplies"]) or list(
            load_run(folder, "metrics")["metrics"]["fluid"].unique()
        )
        if fluid is not None and fluid not in fluids:
            raise InputError(
                f"data.fluid={fluid}: the run in {folder} has no such fluid. {choices_hint(fluid, fluids)}"
            )
        self.fluid = fluid or (fluids[-1] if fluids else "recorded")
        self._has_other_fluids = len(fluids) > 1
        self._supplies = self.manifest["supplies"].get(self.fluid) or self._found_by_name()

    @property
    def remarks(self) -> Remarks:
        """What was doubtful in that run is doubtful in this one."""
        which = f", with {self.fluid} (data.fluid chooses)" if self._has_other_fluids else ""
        notes = [f"The input is from the study={self.manifest['study']} run in {self.folder.name}{which}."]
        if self._is_version_1 and (lacks := self.lacks()):
            notes.append(f"That folder has format version 1, and holds no {' and no '.join(lacks)}.")
        idle = self.manifest.get("idle_key_warnings", [])
        inherited = [text for text in self.manifest["warnings"] if text not in idle]
        return Remarks(notes, [f"In the run in {self.folder.name}: {text}" for text in inherited])

    @property
    def marks(self) -> TargetMarks:
        return TargetMarks(*self._supplies.get("marks", ()))

    @property
    def has_raw_gathers(self) -> bool:
        return "raw_gathers" in self._supplies or "data.gathers" in self.manifest["inputs"]

    def seismic_file(self, needs: Needs) -> tuple[SeismicFile, Sorting]:
        made, entered = ["gathers"], ["raw_gathers", "data.gathers"]
        if needs.traces == "shots":
            wanted, order = "raw gathers", entered
        elif needs.starts_raw:
            wanted, order = "gathers", [*entered, *made]
        elif needs.traces == "stack":
            wanted, order = "seismic", [*made, "stack", "data.stack", *entered]
        else:
            wanted, order = "gathers", [*made, *entered]
        for name in order:
            if name in self._supplies:
                file = self._own_seismic(name)
            elif name in self.manifest["inputs"]:
                file = self._input_seismic(name, _KEY)
            else:
                continue
            return file, "stack" if name.endswith("stack") else "cdp"
        raise self._lacking([wanted, *(lack for lack in self.lacks() if needs.window and lack != "seismic")])

    def stack_files(self, needs: Needs) -> list[tuple[StackFile, SeismicFile]]:
        """That run's `data.stacks`, unless it left seismic that serves in their place."""
        held = {*self._supplies, *self.manifest["inputs"]}
        if "gathers" in held or needs.traces == "shots" or (needs.traces == "stack" and "data.stack" in held):
            return []
        listed = {f"data.stacks.{n}": stack for n, stack in enumerate(self.config["data"].get("stacks", []))}
        return [
            (self._section(StackFile, key, stack), self._input_seismic(f"{key}.path", key))
            for key, stack in listed.items()
        ]

    @property
    def polarity(self) -> int:
        return self.manifest.get("polarity") or (-1 if self.config["wavelet"]["polarity"] == "reverse" else 1)

    def trace_facts(self, file: SeismicFile) -> TraceFacts:
        supplies = self._supplies
        is_stacked = "gathers" in supplies and file.path == self.folder / supplies["gathers"]
        return TraceFacts(
            polarity=self.polarity,
            is_calibrated=supplies.get("is_calibrated", False),
            stacked_angles_deg=supplies.get("stacked_angles_deg", ()) if is_stacked else (),
            stack_weights=supplies.get("stack_weights", ()) if is_stacked else (),
        )

    def read_interpretation(self, *, with_horizons: bool) -> Interpretation:
        supplies = self._supplies
        if not with_horizons:
            return Interpretation(window_s=supplies.get("window_s"), marks=self.marks)
        files = {
            name: HorizonFile.model_construct(path=self._own(path))
            for name, path in supplies.get("horizons", {}).items()
        }
        if self._is_version_1:
            files = {
                name: self._section(HorizonFile, f"data.horizons.{name}", values)
                for name, values in self.config["data"]["horizons"].items()
            }
        return Interpretation(
            {name: read_horizon(file, _KEY) for name, file in files.items()},
            supplies.get("framework", list(files)),
            supplies.get("target"),
            supplies.get("target_s"),
            supplies.get("window_s"),
            self.marks,
            supplies.get("is_by_model", False),
        )

    def read_velocities(self) -> VelocityPicks | None:
        if not (path := self.folder / "tables" / "velocities.parquet").exists():
            return None
        return read_velocities(VelocityFile.model_construct(path=path, fluid=self.fluid), _KEY)

    def load_wells(self) -> list[LoadedWell]:
        if self._is_version_1:
            listed = {
                f"study.wells.{number}": well
                for number, well in enumerate(self.config["study"].get("wells", []))
            }
            return [load_well(self._section(WellSettings, key, well), _KEY) for key, well in listed.items()]
        return [
            read_stored_well(self._own(well["logs"]), well, _KEY) for well in self._supplies.get("wells", [])
        ]

    def open_volumes(self) -> dict[str, Seismic]:
        return {
            name: self._own_seismic(name).open("stack") for name in ("impedance",) if name in self._supplies
        }

    def open_blind_impedance(self) -> Seismic | None:
        return (
            self._own_seismic("blind_impedance").open("stack")
            if "blind_impedance" in self._supplies
            else None
        )

    @property
    def _is_version_1(self) -> bool:
        return self.manifest["format_version"] == 1

    def _found_by_name(self) -> dict[str, Any]:
        """Format version 1 lists no supplies, but its volumes have fixed names."""
        volumes = {"gathers": ["angle_gathers"], "raw_gathers": ["raw_gathers", "shots"]}
        volumes |= {"impedance": ["zp_m_s_g_cc"]} if self.manifest["study"] == "inversion" else {}
        paths = (
            (role, volume_file(f"{self.fluid}_{name}")) for role, names in volumes.items() for name in names
        )
        found: dict[str, Any] = {role: path for role, path in paths if (self.folder / path).is_file()}
        return found | {"is_calibrated": not {"data.gathers", "data.stack"} & self.manifest["inputs"].keys()}

    def lacks(self) -> list[str]:
        held = {*self._supplies, *(".".join(key.split(".")[:2]) for key in self.manifest["inputs"])}
        parts = {
            "seismic": {"gathers", "raw_gathers", "stack", "data.gathers", "data.stack", "data.stacks"},
            "wells": {"wells", "study.wells"},
            "horizons": {"horizons", "data.horizons"},
        }
        return [part for part, sources in parts.items() if not held & sources]

    def _lacking(self, parts: list[str]) -> InputError:
        if self._is_version_1:
            again = "make the folder again from its config.yaml, since format version 1 kept less"
        elif parts[0] == "raw gathers":
            again = "make the folder again with offset gathers and processing.save_gathers=[raw,processed]"
        else:
            again = "run this study on that model itself, with no data.run"
            again = again if "stack" not in self._supplies else "use a study that takes a stack"
        return InputError(
            f"{_KEY}={self.folder} holds no {' and no '.join(parts)}. Give "
            f"{', and '.join(_CURES[part] for part in parts)} besides it; or {again}"
        )

    def _own(self, relative: str) -> Path:
        path = self.folder / relative
        if not path.resolve().is_relative_to(self.folder.resolve()) or not path.is_file():
            raise InputError(
                f"{_KEY}={self.folder} has lost {relative}. Make the folder again from its config.yaml"
            )
        return path

    def _own_seismic(self, role: str) -> SeismicFile:
        bin_m = self._supplies.get("bin_m") if role == "raw_gathers" else None
        return SeismicFile(self._own(self._supplies[role]), _KEY, SegyOptions.usual(bin_m=bin_m))

    def _input_seismic(self, name: str, key: str) -> SeismicFile:
        data = self.config["data"]
        options = {option: data[option] for option in SegyOptions.model_fields if option in data}
        given = data.get("geometry", {}) if name == "data.gathers" else {}
        geometry = self._section(FieldGeometry, "data.geometry", given) if given else FieldGeometry()
        return SeismicFile(self._input(name), key, SegyOptions.usual(**options), geometry)

    def _input(self, key: str) -> Path:
        entry = self.manifest["inputs"][key]
        path = find_input(self.folder, entry)
        if path is None or not is_unchanged(path, entry):
            raise InputError(
                f"{_KEY}={self.folder} read {entry['path']} as {key}, and that file has "
                f"{'gone' if path is None else 'changed since'}. Give {'.'.join(key.split('.')[:2])} "
                "besides it"
            )
        return path

    def _section(self, kind: type[_Section], key: str, values: Mapping[str, Any]) -> _Section:
        """A part of that run's config, whose files must be as they were."""
        for name in (name for name in self.manifest["inputs"] if is_within(name, key)):
            self._input(name)
        return kind.model_validate(values)
