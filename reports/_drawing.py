"""From figures to their files. This is most of a report's time, so it is spread over the cores."""

import contextlib
import io
import os
import select
import signal
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from matplotlib.figure import Figure

from ._files import write_file
from ._layout import lay_out

# A copy of this process that has not ended by then met a lock that another thread held.
_PATIENCE_S = 120


class Drawings:
    """Each figure is drawn by a forked copy of this process, while the next one is being built."""

    def __init__(self, folder: Path, formats: Sequence[str], dpi: int, cores: int) -> None:
        self._folder, self._formats, self._dpi = folder, list(dict.fromkeys(["png", "svg", *formats])), dpi
        # Elsewhere, a fork is unsafe or impossible.
        self._most_copies = cores if cores > 1 and sys.platform == "linux" else 0
        self._copies: dict[int, tuple[int, str, Figure]] = {}
        """By a pipe that closes when it ends: each copy's process, and what it draws."""
        self._is_warm = False

    @property
    def formats(self) -> list[str]:
        return self._formats

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        try:
            while self._copies and kind is None:
                self._wait()
        finally:
            for pipe in list(self._copies):
                self._end(pipe, kill=True)

    def draw(self, stem: str, figure: Figure) -> None:
        if self._folder.is_symlink():
            raise ValueError(f"{self._folder} is a link, and nothing is written through one; remove it")
        if not self._most_copies:
            self._save(stem, figure)
            return
        self._warm_up()
        while len(self._copies) >= self._most_copies:
            self._wait()
        ours, theirs = os.pipe()
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                process = os.fork()
        except OSError:
            process = None
        if process == 0:
            try:
                self._save(stem, figure)
                os.write(theirs, b"drawn")
            finally:
                os._exit(0)
        os.close(theirs)
        if process is None:
            os.close(ours)
            self._save(stem, figure)
        else:
            self._copies[ours] = process, stem, figure

    def _wait(self) -> None:
        """For one copy. What it failed to draw is drawn here, where the cause can be raised."""
        watch = select.poll()
        for pipe in self._copies:
            watch.register(pipe, select.POLLIN)
        ready = [pipe for pipe, _ in watch.poll(1000 * _PATIENCE_S)]
        pipe = (ready or list(self._copies))[0]
        is_drawn = bool(ready and os.read(pipe, 8))
        _, stem, figure = self._copies[pipe]
        self._end(pipe, kill=not ready)
        if not is_drawn:
            self._save(stem, figure)

    def _end(self, pipe: int, *, kill: bool) -> None:
        process = self._copies.pop(pipe)[0]
        os.close(pipe)
        with contextlib.suppress(ChildProcessError, ProcessLookupError):
            if kill:
                os.kill(process, signal.SIGKILL)
            os.waitpid(process, 0)

    def _warm_up(self) -> None:
        """Else each copy would load the fonts and the writers again."""
        if not self._is_warm:
            self._is_warm, figure = True, Figure((0.2, 0.2))
            figure.text(0, 0, "0")
            for suffix in self._formats:
                self._rendered(figure, suffix)

    def _save(self, stem: str, figure: Figure) -> None:
        figure.set_dpi(self._dpi)
        with lay_out(figure):
            for suffix in self._formats:
                write_file(self._folder / f"{stem}.{suffix}", self._rendered(figure, suffix))

    def _rendered(self, figure: Figure, suffix: str) -> bytes:
        buffer = io.BytesIO()
        figure.savefig(buffer, format=suffix, dpi=self._dpi)
        return buffer.getvalue()
