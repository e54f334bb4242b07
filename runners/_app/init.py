"""`avostudy init`: a short study file to start from, with the schema that editors complete it by."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from runners._app.compose import composer
from runners._app.hydra_job import as_current
from runners._app.inspection.command import files_and_options, without_section
from runners._app.inspection.found import command, counted, flow_yaml, overrides, settings_of, span
from runners._app.inspection.logs import SECTION, InspectedLogs, examined_logs
from runners._app.json_schema import study_file_schema
from runners._app.resolving import to_request
from runners._app.schema import Config
from runners._app.wrong_file import data_file_message
from runners._folder.atomic import free_names, write_if_absent
from runners._folder.claim import clear_write_errors
from runners._io.wells.logs import read_logs
from runners._io.yaml_text import escaped
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._wells.examined import ExaminedLogs
from runners._wells.flags import curve_of
from runners._wells.zone_fluid import LikelyZone, likely_zones, zone_between

STARTERS = Path(__file__).with_name("starters")
_SCHEMA = Path("avostudy.schema.json")
_PLACEHOLDER_M = 20.0
_FLUID_REASONS = {
    "brine": "the logs show no hydrocarbon",
    "oil": "CHECK: the logs show hydrocarbon, which may be gas",
    "gas": "the neutron and density logs cross over",
}


def starter_kinds() -> dict[str, str]:
    """Each with the first line of its file."""
    paths = sorted(STARTERS.glob("*.yaml"))
    return {path.stem: path.read_text(encoding="utf-8").partition("\n")[0].strip("# .") for path in paths}


def init_help() -> str:
    kinds = "".join(f"  {kind:<12}{summary}\n" for kind, summary in starter_kinds().items())
    return f"""avostudy init [KIND]
avostudy init LOG_FILE ... [key=value ...]

Writes a short study file, and the schema for editors, in the working folder. No file is overwritten.

{kinds}
From a well's logs it fills in the zone that they suggest. top_m, base_m and in_situ choose another, and
keys such as units.vp=us/ft say how the file is read."""


def init_command(words: Sequence[str]) -> None:
    kinds = starter_kinds()
    kind = words[0].lower().replace("-", "_") if words else "bed"
    paths, options = files_and_options(words[1:] if kind in kinds else words)
    if kind in kinds and not paths and not options:
        name, text, remarks = kind, (STARTERS / f"{kind}.yaml").read_text(encoding="utf-8"), []
        remarks += [] if words else [f"Other kinds: {', '.join(kinds)}. Or give a log file."]
    elif not paths or kind in kinds.keys() - {"well"}:
        raise InputError("give a kind alone, or log files: avostudy init wedge, or avostudy init my_well.las")
    elif missing := next((path for path in paths if not path.is_file()), None):
        raise InputError(
            f"{missing}: neither a kind of study nor a file. {choices_hint(str(missing), kinds)}"
        )
    else:
        name, (text, remarks) = paths[0].stem[:200], _from_logs(paths, options)
    with clear_write_errors(Path.cwd()):
        schema = _written(_SCHEMA, json.dumps(study_file_schema(), indent=2) + "\n")
        wanted = Path(f"{name.replace('=', '_').lstrip('-')}.yaml")
        study = _written(wanted, f"# yaml-language-server: $schema={schema}\n{text}")
    kept = f" {wanted} was there already, and is kept as it is." * (study != wanted)
    print(
        "\n".join(
            [f"Wrote {study}, with {schema} for editors.{kept}", *remarks, f"Run it: {command(str(study))}"]
        )
    )


def _written(wanted: Path, text: str) -> Path:
    """Under the first name that is free, or that has this very text."""
    return next(
        path
        for path in free_names(wanted)
        if write_if_absent(path, text) or (path.is_file() and path.read_bytes() == text.encode())
    )


def _from_logs(paths: Sequence[Path], options: Mapping[str, Any]) -> tuple[str, list[str]]:
    """The study, and the lines that the terminal shows of it."""
    reading = {key: value for key, value in options.items() if key != "in_situ"}
    file = settings_of(InspectedLogs, reading, path=list(paths))
    try:
        logs = examined_logs(read_logs(file, SECTION), file)
    except InputError as error:
        other = data_file_message([str(paths[0])], "holds no logs, but", unless_logs=True)
        raise InputError(other or without_section(str(error))) from None
    proposed = likely_zones(logs)
    named = [escaped(path.as_posix()) for path in paths]
    fixed = {"name": "well", "path": named if len(named) > 1 else named[0]}
    fixed |= {key: value for key, value in options.items() if key not in ("top_m", "base_m", "in_situ")}
    zone, config = _first_that_runs(_zones_to_try(logs, file, proposed, options.get("in_situ")), fixed)
    reason = "as you gave it" if "in_situ" in options else _fluid_reason(logs, zone)
    curves = ", ".join(f"{name} from {origin}" for name, origin in logs.original.origins.items())
    others = [other for other in proposed if other[:2] != zone[:2]]
    found = [
        *_comment(f"Well {logs.read.name}, with Vp from {span(logs.read.depth.round(1), 'm')}: {curves}."),
        "model:",
        *(f"  {key}: {flow_yaml(value)}" for key, value in fixed.items()),
        _commented(f"  top_m: {zone.top_m:.2f}", f"measured depths of the zone: {zone.facts}"),
        f"  base_m: {zone.base_m:.2f}",
        _commented(f"  in_situ: {zone.fluid}", f"what it held when logged; {reason}"),
        *["  # Other zones that the logs suggest:"] * bool(others),
        *(f"  #   {z.top_m:.2f} to {z.base_m:.2f} m, in_situ {z.fluid} ({z.facts})" for z in others),
        _commented("# phases:", "left out, these follow from the zone's depth and the header"),
        f"#   temperature_c: {config.phases.model_dump()['temperature_c']:g}",
        f"#   pressure_mpa: {config.phases.model_dump()['pressure_mpa']:g}",
    ]
    # The rest is that of the starter for a well.
    title, _, rest = (STARTERS / "well.yaml").read_text(encoding="utf-8").partition("\n")
    remarks = [
        f"The zone is {zone.top_m:.2f} to {zone.base_m:.2f} m: {zone.facts}.",
        *[f"The logs suggest {counted(len(others), 'other zone')}, which the file lists."] * bool(others),
        f"It is taken to have held {zone.fluid} ({reason}).",
        *(f"Warning: {sentence}" for sentence in logs.remarks.warnings),
        f"See the logs: {command('inspect', *map(str, paths), *overrides('', reading))}",
    ]
    return "\n".join([title, *found, rest[rest.index("engine:") :]]), remarks


def _fluid_reason(logs: ExaminedLogs, zone: LikelyZone) -> str:
    rows = slice(*np.searchsorted(logs.read.depth, [zone.top_m, zone.base_m]))
    is_logged = any(np.isfinite(curve_of(logs.read, name)[rows]).any() for name in ("sw", "resistivity"))
    if zone.fluid == "brine" and not is_logged:
        return "CHECK: there is no saturation or resistivity log to tell"
    return _FLUID_REASONS[zone.fluid]


def _zones_to_try(
    logs: ExaminedLogs, file: InspectedLogs, proposed: Sequence[LikelyZone], fluid: str | None
) -> list[LikelyZone]:
    if (file.top_m is None) != (file.base_m is None):
        raise InputError("give both top_m and base_m, or neither")
    if file.top_m is not None and file.base_m is not None:
        zones = [zone_between(logs, file.top_m, file.base_m)]
    else:
        depth = logs.read.depth
        half = min(_PLACEHOLDER_M, (depth[-1] - depth[0]) / 3) / 2
        middles = depth[[int(share * len(depth)) for share in (0.5, 0.6, 0.4)]]
        words = "CHECK: only a placeholder, since the logs suggest no zone that can be used"
        zones = [*proposed, *(zone_between(logs, m - half, m + half)._replace(facts=words) for m in middles)]
    return [zone._replace(fluid=str(fluid or zone.fluid).lower()) for zone in zones]


def _first_that_runs(zones: Sequence[LikelyZone], fixed: Mapping[str, Any]) -> tuple[LikelyZone, Config]:
    """Composing a well's config conditions its logs, which refuses what a run would."""
    errors = []
    for zone in zones:
        own = {"top_m": round(zone.top_m, 2), "base_m": round(zone.base_m, 2), "in_situ": zone.fluid}
        try:
            with composer([], [{"model": {**fixed, **own}}]) as session:
                composed = session.compose()
                with as_current(composed):
                    return zone, to_request(composed, session.overrides, session.file_keys).setter.config
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _comment(text: str) -> list[str]:
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(plain, 108, initial_indent="# ", subsequent_indent="# ")


def _commented(line: str, comment: str) -> str:
    return f"{line:<27}  # {comment}"
