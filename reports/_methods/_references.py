"""The sources of the methods. Text cites one as `Author (year)` or `Author year`."""

import re
from pathlib import Path

from .._run import read_yaml


def references() -> dict[str, str]:
    return read_yaml(Path(__file__).with_name("references.yaml").read_text(encoding="utf-8"))


def cited(text: str) -> list[str]:
    plain = re.sub(r"\((\d{4})\)", r"\1", text)
    return sorted(reference for citation, reference in references().items() if citation in plain)
