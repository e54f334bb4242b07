"""The report under construction. All text given to it is plain text, and is escaped when it is rendered."""

import base64
import hashlib
import io
import re
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from matplotlib.figure import Figure

from ._run import Run
from ._words import number


@dataclass
class Section:
    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)


class Page:
    def __init__(self, run: Run) -> None:
        self._findings: dict[str, list[str]] = {rank: [] for rank in ("answer", "caveat", "evidence")}
        self.sections: list[Section] = []
        self.appendix = Section("Tables")
        self._folder = run.folder / "figures"
        self._settings = {"formats": [], "dpi": 160} | run.config.get("report", {})
        self._figures = 0

    @property
    def findings(self) -> list[tuple[str, str]]:
        """Each rank and sentence: answers, then what could make them wrong, then the evidence."""
        return [(rank, sentence) for rank, sentences in self._findings.items() for sentence in sentences]

    def finding(self, sentence: str, rank: Literal["answer", "caveat", "evidence"] = "evidence") -> None:
        """A sentence for the top of the report. It must be computed from the run's numbers."""
        self._findings[rank].append(sentence)

    def heading(self, title: str) -> None:
        self.sections.append(Section(title))

    def text(self, paragraph: str) -> None:
        self.sections[-1].blocks.append({"kind": "text", "text": paragraph})

    def links(self, paths: dict[str, str]) -> None:
        """Links to files inside the folder, by their labels."""
        self.sections[-1].blocks.append({"kind": "links", "paths": paths})

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        """Embed the figure, and save it under `figures/`. `name` may hold a user's text; it is made safe."""
        safe = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:80]
        stem = safe if safe == name else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
        if self._folder.is_symlink():
            raise ValueError(f"{self._folder} is a link, and nothing is written through one; remove it")
        files = {}
        for suffix in dict.fromkeys(["png", *self._settings["formats"]]):
            buffer = io.BytesIO()
            figure.savefig(buffer, format=suffix, dpi=self._settings["dpi"])
            files[suffix] = buffer.getvalue()
            write_file(self._folder / f"{stem}.{suffix}", files[suffix])
        self._figures += 1
        self.sections[-1].blocks.append(
            {
                "kind": "figure",
                "number": self._figures,
                "png": base64.b64encode(files["png"]).decode(),
                "width": round(figure.get_figwidth() * 100),
                "caption": caption,
                "file": f"figures/{stem}.png",
            }
        )

    def table(self, rows: pd.DataFrame, caption: str, *, appendix: bool = False, most_rows: int = 60) -> None:
        """A table here, or with the others at the end."""
        numeric = [pd.api.types.is_numeric_dtype(kind) for kind in rows.dtypes]
        (self.appendix if appendix else self.sections[-1]).blocks.append(
            {
                "kind": "table",
                "caption": caption,
                "header": list(zip(map(str, rows.columns), numeric, strict=True)),
                "rows": [
                    list(zip(map(_cell, row), numeric, strict=True))
                    for row in rows.head(most_rows).itertuples(index=False)
                ],
                "hidden": max(len(rows) - most_rows, 0),
            }
        )


def _cell(value: Any) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value, 4) if isinstance(value, float) else str(value)


def write_file(path: Path, content: bytes) -> None:
    """Whole or not at all, and by way of a name that no link in a received folder can have."""
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(f".partial-{secrets.token_hex(8)}{path.suffix}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
