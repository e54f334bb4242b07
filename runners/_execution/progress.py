"""Progress on standard error: bars on a terminal, and occasional lines in a log."""

import contextlib
import itertools
import time
from collections.abc import Callable, Iterator

from rich import progress as bars
from rich.console import Console

_SECONDS_BETWEEN_LINES = 10
# A stage is timed for the first of these, and says how long it will take if that is over the second.
_TRIAL_S, _LONG_S = 1.5, 20


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.1f} hours"


class Progress:
    def __init__(self, *, shown: bool, live: bool = True) -> None:
        self._console = Console(stderr=True, quiet=not shown, markup=False, highlight=False, soft_wrap=True)
        self._bars = None
        if shown and live and self._console.is_terminal:
            self._bars = bars.Progress(
                bars.SpinnerColumn(),
                bars.TextColumn("{task.description}", markup=False),
                bars.BarColumn(bar_width=20),
                bars.TaskProgressColumn(),
                bars.TimeElapsedColumn(),
                bars.TimeRemainingColumn(),
                bars.TextColumn("{task.fields[detail]:.45}", markup=False, style="dim"),
                console=self._console,
                transient=True,
            )

    def say(self, text: str) -> None:
        self._console.print(text)

    @contextlib.contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[], None]]:
        """Gives a function to call after each of the `total` parts of the stage."""
        start, done, is_timed = time.monotonic(), 0, False
        with self._shown(label, total) as show:

            def advance() -> None:
                nonlocal done, is_timed
                done, spent = done + 1, time.monotonic() - start
                if total and not is_timed and spent > _TRIAL_S and spent * (total / done - 1) > _LONG_S:
                    is_timed = True
                    self.say(f"{label} will take about {duration(spent * total / done)}.")
                show()

            yield advance

    @contextlib.contextmanager
    def _shown(self, label: str, total: int | None) -> Iterator[Callable[[], None]]:
        counts = itertools.count(1)
        with self.counter(label, total) as show:
            yield lambda: show(next(counts), "")

    @contextlib.contextmanager
    def counter(self, label: str, total: int | None) -> Iterator[Callable[[int, str], None]]:
        """Gives a function to call with the number of parts that are done, and what is under way."""
        if self._bars is None:
            yield self._line_writer(label, total)
            return
        display = self._bars
        task = display.add_task(label, total=total, detail="")
        display.start()
        try:
            yield lambda done, detail: display.update(task, completed=done, detail=detail)
        finally:
            display.remove_task(task)
            if not display.tasks:
                display.stop()

    def _line_writer(self, label: str, total: int | None) -> Callable[[int, str], None]:
        """The lines thin out, so that an hour's work takes about fifteen."""
        self.say(f"{label} ...")
        start = last_line = time.monotonic()

        def show(done: int, detail: str) -> None:
            nonlocal last_line
            now = time.monotonic()
            if now - last_line > max(_SECONDS_BETWEEN_LINES, (last_line - start) / 2) and done != total:
                last_line = now
                count = f"{done} of {total}" if total else f"{done} done"
                self.say(f"{label}: {count}{f'; {detail}' if detail else ''}")

        return show
