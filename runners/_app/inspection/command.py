"""The command itself: its words, the text that it prints, and the picture's file."""

import importlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from runners._app.inspection.found import Found
from runners._app.inspection.kinds import KINDS, SECTIONS, inspect_files
from runners._app.overrides import parse, prepare_override
from runners._app.report import _reports
from runners._app.study_file import merged
from runners._folder.atomic import free_names, replacing
from runners._folder.claim import clear_write_errors
from runners._io.text import starts_with
from runners._settings.errors import InputError

HELP = f"""avostudy inspect FILE ... [as=KIND] [picture=NAME.png] [key=value ...]

Shows what a file holds and how a study would read it, and draws it as FILE.png in the working folder.
Several files are the logs of one well.

  as=KIND             where the kind is not clear: {", ".join(KINDS)}
  picture=NAME.png    another name for the picture, or none
  top_m=, base_m=     of logs, the interval to draw
  by=                 of seismic: cdp, shot or stack
  key=value           any key that says how a file is read, such as units.vp=us/ft, sheet=Logs,
                      columns.time=3 or header_bytes.inline=9"""
_PREFIXES = "|".join(map(re.escape, SECTIONS))
# In a picture's own text, so that one of these is told from a user's file.
_MARK = "avostudy inspect"


def inspect_command(words: Sequence[str]) -> None:
    paths, options = files_and_options(words)
    if not paths:
        raise InputError("give a file: avostudy inspect FILE [as=KIND] [picture=NAME.png] [key=value ...]")
    kind, picture = options.pop("as", None), options.pop("picture", "")
    target = _picture_path(paths[0], picture)
    try:
        found = inspect_files(paths, options, kind and str(kind).lower())
    except InputError as error:
        raise InputError(without_section(str(error))) from None
    names = " and ".join(path.name or str(path) for path in paths)
    heading = f"{names} hold{'s' * (len(paths) == 1)} {found.title}"
    print(_text(heading, found))
    if target and found.panels:
        image = importlib.import_module(f"{_reports().__name__}._inspection").picture(
            heading, found.panels, _MARK
        )
        with clear_write_errors(target.parent), replacing(target) as partial:
            partial.write_bytes(image)
        print(f"Picture: {target}")
    if found.refusal:
        raise InputError(f"a study could not use it as it is. {without_section(found.refusal)}")


def files_and_options(words: Sequence[str]) -> tuple[list[Path], dict[str, Any]]:
    """An option may be typed as a message names it, as `model.units.vp`, or as `units.vp`."""
    paths: list[Path] = []
    options: dict[str, Any] = {}
    for word in words:
        if "=" not in word or (len(word) < 255 and Path(word).exists()):
            paths.append(Path(word).expanduser())
            continue
        key, _, text = word.partition("=")
        value: Any = parse(prepare_override(f"key={text}")).value()
        if not isinstance(value, str | int | float | list | dict | None):
            value = text
        for part in reversed(re.sub(rf"^({_PREFIXES})\.", "", key.lstrip("+").lower()).split(".")):
            value = {part: value}
        options = merged(options, value)
    return paths, options


def without_section(message: str) -> str:
    """Without the key that would name the file in a study."""
    return re.sub(rf"^(({_PREFIXES})\.\w+): ", "", message)


def _text(heading: str, found: Found) -> str:
    remarks = [
        f"{rank}: {without_section(sentence)}"
        for rank, sentences in (("Note", found.remarks.notes), ("Warning", found.remarks.warnings))
        for sentence in dict.fromkeys(sentences)
    ]
    uses = ["To use it:", *(f"  {use}" for use in found.uses)] if found.uses else []
    text = "\n\n".join("\n".join(block) for block in ([f"{heading}."], found.lines, remarks, uses) if block)
    # A file's own text could otherwise steer the terminal.
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def _picture_path(source: Path, given: Any) -> Path | None:
    """In the working folder. An earlier picture of this command's is replaced, and no other file."""
    if given is None or given is False or str(given).lower() == "none":
        return None
    if not given:
        names = free_names(Path(f"{source.resolve().name[:200]}.png"))
        return next(path for path in names if _may_write(path))
    path = Path(str(given)).expanduser()
    if path.suffix.lower() != ".png":
        raise InputError(f"picture={given} must be the name of a .png file, or none")
    if not _may_write(path):
        raise InputError(f"picture={given} is there already, and is not overwritten; give another name")
    return path


def _may_write(path: Path) -> bool:
    if path.is_symlink():
        return False
    return not path.exists() or f"Software\0{_MARK}".encode() in starts_with(path, 200)
