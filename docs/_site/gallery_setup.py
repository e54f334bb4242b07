"""What happens before and after each example of the gallery."""

import logging
import shutil
from pathlib import Path

GALLERY = Path(__file__).resolve().parents[1] / "gallery"


def prepare(gallery_conf: dict, fname: str, when: str) -> None:
    """An example runs in the gallery's own folder, and must leave no run folders there."""
    logging.getLogger("hydra").setLevel(logging.WARNING)
    for name in ("outputs", "multirun"):
        shutil.rmtree(GALLERY / name, ignore_errors=True)
