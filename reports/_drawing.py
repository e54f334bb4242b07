"""From figures to their files. This is most of a report's time, so it is spread over the cores."""

import io
import multiprocessing
import multiprocessing.connection
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, Self

from matplotlib.figure import Figure

from ._files import write_file
from ._layout import fix_layout

# A copy of this process that has not ended by then met a lock that another thread held.
_PATIENCE_S = 120
_OPTIONS: dict[str, dict[str, Any]] = {"png": {"pil_kwargs": {"compress_level": 3}}}


class Drawings:
    """Each figure is drawn by a forked copy of this process, while the next one is being built."""

    def __init__(self, folder: Path, formats: Sequence[str], dpi: int, cores: int) -> None:
        self.formats = list(dict.fromkeys(["png", "svg", *formats]))
        self._folder, self._dpi = folder, dpi
        can_fork = sys.platform == "linux" and not multiprocessing.current_process().daemon
        self._most_copies = cores if can_fork and cores > 1 else 0
        self._copies: dict[BaseProcess, tuple[str, Figure]] = {}

    def __enter__(self) -> Self:
        if self._most_copies:
            warm_up()
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        try:
            while self._copies and kind is None:
                self._wait()
        finally:
            for copy in self._copies:
                copy.kill()
                copy.join()

    def draw(self, stem: str, figure: Figure) -> None:
        if self._folder.is_symlink():
            raise ValueError(f"{self._folder} is a link, and nothing is written through one; remove it")
        while self._copies and len(self._copies) >= self._most_copies:
            self._wait()
        if not (self._most_copies and self._start_copy(stem, figure)):
            self._save(stem, figure)

    def _start_copy(self, stem: str, figure: Figure) -> bool:
        def save_and_end() -> None:
            try:
                self._save(stem, figure)
                os._exit(0)
            finally:
                os._exit(1)

        copy = multiprocessing.get_context("fork").Process(target=save_and_end)
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                copy.start()
        except OSError:
            return False
        self._copies[copy] = stem, figure
        return True

    def _wait(self) -> None:
        """For one copy. What it failed to draw is drawn here, where the cause can be raised."""
        ended = multiprocessing.connection.wait([copy.sentinel for copy in self._copies], _PATIENCE_S)
        copy = next(copy for copy in self._copies if copy.sentinel in ended or not ended)
        if not ended:
            copy.kill()
        copy.join()
        stem, figure = self._copies.pop(copy)
        if copy.exitcode:
            self._save(stem, figure)

    def _save(self, stem: str, figure: Figure) -> None:
        figure.set_dpi(self._dpi)
        fix_layout(figure)
        for suffix in self.formats:
            write_file(self._folder / f"{stem}.{suffix}", _rendered(figure, suffix))


@cache
def warm_up() -> None:
    """Load the fonts and the writers, which each copy would otherwise load again."""
    figure = Figure((0.2, 0.2))
    figure.text(0, 0, "0")
    for suffix in ("png", "svg"):
        _rendered(figure, suffix)


def _rendered(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=suffix, dpi=figure.dpi, **_OPTIONS.get(suffix, {}))
    return buffer.getvalue()
