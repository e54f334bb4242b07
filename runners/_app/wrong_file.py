"""What to type instead, when a file of data is given in the place of a study file."""

from collections.abc import Sequence
from pathlib import Path

from runners._app.options import GROUPS
from runners._app.schema import Config
from runners._io.yaml_text import read_yaml
from runners._settings.errors import InputError


def data_file_message(
    arguments: Sequence[str], problem: str = "is not a study file: it holds", *, unless_logs: bool = False
) -> str | None:
    """What to type instead, if one of the arguments is a file of data."""
    paths = (Path(text).expanduser() for text in arguments if len(text) < 255)
    path = next((path for path in paths if path.exists() and not _looks_like_a_study(path)), None)
    if path is None:
        return None
    # The readers take a moment to load, which a mistake in a real study file is spared.
    from runners._app.inspection.found import command, path_word
    from runners._app.inspection.kinds import inspect_files

    try:
        found = inspect_files([path], {})
    except InputError:
        return None
    if found.is_logs and unless_logs:
        return None
    uses = found.uses or [command("model=well", f"model.path={path_word([path])}")] * found.is_logs
    tries = [command("inspect", str(path)), *uses]
    return "\n  ".join([f"{path} {problem} {found.title}. Try:", *tries])


def _looks_like_a_study(path: Path) -> bool:
    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    try:
        values = read_yaml(path, "study file") if path.stat().st_size < 2**20 else None
    except InputError:
        return False
    if not isinstance(values, dict):
        return False
    known = {*Config.model_fields, *GROUPS, "sweep", "hydra", "defaults"}
    return any(key.lower().partition(".")[0] in known for key in values)
