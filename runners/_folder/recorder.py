"""What a study writes its results to."""

import contextlib
import hashlib
import pickle
import re
import time
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

import numpy as np
import pandas as pd

from runners._execution.local import Executor
from runners._execution.progress import Progress
from runners._folder.atomic import replacing, write_if_absent
from runners._folder.claim import WORK_FOLDER, refuse_links
from runners._io.remarks import Remarked
from studymodels._arrays import Array

_Task = TypeVar("_Task")
Chunk = Mapping[str, Array]
Rank = Literal["answer", "caveat", "evidence"]
LATER_FOLDER = "for_later_runs"


def file_name(text: str) -> str:
    """Any text as one safe path component. Different texts give different names."""
    safe = re.sub(r"[^a-z0-9_-]+", "_", text.lower()).strip("_-")[:80]
    return safe if safe == text else f"{safe}-{hashlib.sha256(text.encode()).hexdigest()[:6]}".lstrip("-")


def volume_file(name: str) -> str:
    """Its path within a run folder."""
    return f"volumes/{file_name(name)}.sgy"


class Recorder:
    """Tables, metrics, arrays, volumes and sentences of one run; and its executor and progress display.

    When a study runs as one sample of a sensitivity run, `is_sample` is true, the folder is a temporary one,
    and only the metrics are read, so a study can skip what only the report needs.
    """

    def __init__(
        self, folder: Path, executor: Executor, progress: Progress, *, is_sample: bool = False
    ) -> None:
        self.folder, self.progress, self.is_sample = folder, progress, is_sample
        self.warnings: list[str] = []
        self.aside_warnings: list[str] = []
        """Those of the warnings that leave the answer as it is, which a report keeps for its end."""
        self.notes: list[str] = []
        self.sections: list[str] = []
        self.findings: list[dict[str, str]] = []
        self.supplies: dict[str, dict[str, Any]] = defaultdict(dict)
        """By fluid, what a later run can take from this one."""
        self.facts: dict[str, Any] = {}
        """Small JSON values for the report, stored in the manifest."""
        self.timings: dict[str, float] = defaultdict(float)
        self.metrics: dict[tuple[str, str], tuple[float, str]] = {}
        self._executor = executor
        self._tables: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self._maps = 0

    @classmethod
    def of_sample(cls, folder: Path = Path()) -> "Recorder":
        """One that keeps only metrics. Without a folder, it has no room for working files either."""
        return cls(folder, Executor(), Progress(shown=False), is_sample=True)

    def table(self, name: str, rows: pd.DataFrame | Mapping[str, Any]) -> None:
        """Add rows to `tables/NAME.parquet`. In a mapping of columns, a single value fills its column."""
        if not self.is_sample:
            _check_name(name)
            single_row = isinstance(rows, Mapping) and all(np.ndim(value) == 0 for value in rows.values())
            self._tables[name].append(pd.DataFrame([rows] if single_row else rows))

    def metric(self, fluid: str, name: str, value: Any, unit: str = "") -> None:
        self.metrics[fluid, name] = (float(np.squeeze(value)), unit)

    def arrays(self, name: str, /, **arrays: Any) -> None:
        """Save what figures need, such as gathers, as `arrays/NAME.npz`. `name` is never the user's text."""
        if not self.is_sample:
            _check_name(name)
            _save(self.folder / "arrays" / f"{name}.npz", arrays)

    def volume(self, name: str) -> contextlib.AbstractContextManager[Path]:
        """A path to write `volumes/NAME.sgy` to; it appears when the block ends. `name` is made safe."""
        return replacing(self.folder / volume_file(name))

    def scratch(self, name: str) -> Path:
        """A path for a working file, which is removed when the run has finished."""
        path = self.folder / WORK_FOLDER / file_name(name)
        path.parent.mkdir(exist_ok=True)
        # What an earlier try left there may be a link, in a folder that came from someone else.
        if path.is_symlink():
            path.unlink()
        return path

    def example_file(self, name: str, text: str) -> None:
        """A file for the user to start from. One of that name that is there already is left as it is."""
        path = self.folder / name
        if self.is_sample or write_if_absent(path, text):
            return
        if not path.is_file() or path.read_text(encoding="utf-8", errors="replace") != text:
            self.warn(f"The folder already had another {name}, which is kept. It is not this run's.")

    def warn(self, sentence: str) -> None:
        """Something that may make the result wrong."""
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    def note(self, sentence: str) -> None:
        """An assumption or a choice that was made for the user."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def pass_on(self, read: Remarked, start: str = "") -> None:
        """The notes and the warnings of a reader."""
        for sentence in read.notes:
            self.note(start + sentence)
        for sentence in read.warnings:
            self.warn(start + sentence)

    def finding(self, sentence: str, rank: Rank = "evidence") -> None:
        """A sentence for the top of the report, which puts answers first, then caveats, then evidence."""
        if rank not in get_args(Rank):
            raise ValueError(f"a finding's rank is answer, caveat or evidence, not {rank!r}")
        if (found := {"rank": rank, "sentence": sentence}) not in self.findings:
            self.findings.append(found)

    def section(self, name: str, *, first: bool = False) -> None:
        """Have the report include `reports/_pages/NAME.py`, after the sections named before, or first."""
        if name not in self.sections:
            self.sections.insert(0 if first else len(self.sections), name)

    @contextlib.contextmanager
    def step(self, label: str) -> Iterator[None]:
        """Show and time a stage of the work."""
        with self.progress.stage(label), self._timed(label):
            yield

    def map(
        self,
        function: Callable[[_Task], Chunk],
        tasks: Iterable[_Task],
        label: str,
        total: int | None = None,
        *,
        resumable: bool = True,
    ) -> Iterator[Chunk]:
        """`function` of each task, in order, here or on the cluster, with a progress bar.

        Function and tasks must be picklable. Tasks are drawn and results given a few at a time, so neither
        need fit in memory. If `resumable`, results are kept until the run ends, and a second try reuses them.
        """
        self._maps += 1
        store = self.folder / WORK_FOLDER / f"{self._maps}-{file_name(label)}"
        keep = resumable and not self.is_sample
        if keep:
            refuse_links(store.parent, [store.name])
        if total is None and hasattr(tasks, "__len__"):
            total = len(tasks)  # type: ignore[arg-type]

        def with_place(task: _Task) -> tuple[Path | None, _Task, bool]:
            path = store / f"{hashlib.sha256(pickle.dumps(task)).hexdigest()[:32]}.npz" if keep else None
            return path, task, bool(path and _is_sound(path))

        def say(sentence: str) -> None:
            if sentence not in self.notes:
                self.progress.say(sentence)
            self.note(sentence)

        with self.progress.stage(label, total) as advance, self._timed(label):
            for path, result in self._executor.map(function, map(with_place, tasks), say):
                if result is None:
                    with np.load(path) as stored:
                        result = dict(stored)
                    self.facts["resumed_chunks"] = self.facts.get("resumed_chunks", 0) + 1
                elif path:
                    _save(path, result)
                advance()
                yield result

    def write_tables(self) -> None:
        rows = [(fluid, name, value, unit) for (fluid, name), (value, unit) in self.metrics.items()]
        self._tables["metrics"] = [pd.DataFrame(rows, columns=["fluid", "metric", "value", "unit"])]
        for name, frames in self._tables.items():
            with replacing(self.folder / "tables" / f"{name}.parquet") as partial:
                pd.concat(frames, ignore_index=True).to_parquet(partial, index=False)

    @contextlib.contextmanager
    def _timed(self, label: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.timings[label] += time.perf_counter() - start


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[a-z0-9_]+", name):
        raise ValueError(f"{name!r} cannot name a file of results: use small letters, digits and underscores")


def _is_sound(chunk: Path) -> bool:
    """By its checksums. A damaged chunk is computed again."""
    try:
        with zipfile.ZipFile(chunk) as archive:
            return bool(archive.namelist()) and archive.testzip() is None
    except (OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def _save(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as partial:
        np.savez(partial, allow_pickle=False, **arrays)
