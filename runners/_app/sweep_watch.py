"""One display for a whole sweep. Jobs may run on other machines, so they report through files."""

import contextlib
import json
import re
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from runners._execution.progress import Progress

_SECONDS_BETWEEN_LOOKS = 0.5
_MOST_FAILURES_SAID = 5


class JobProgress(Progress):
    """Shows nothing itself, and leaves the job's stage and its sentences in a file for `watching`."""

    def __init__(self, records: Path, number: int, *, is_reused: bool) -> None:
        super().__init__(shown=False)
        self._path = records / "running" / f"{number}.json"
        self._is_reused, self._stage, self._written = is_reused, "", 0.0
        self._said: list[str] = []

    def say(self, text: str) -> None:
        if not self._is_reused:
            self._said.append(text)
            self._write()

    def end(self, error: str | None) -> None:
        self._write(ended=True, error=error, reused=self._is_reused)

    @contextlib.contextmanager
    def _shown(self, label: str, total: int | None) -> Iterator[Callable[[], None]]:
        outer, done = self._stage, 0

        def advance() -> None:
            nonlocal done
            done += 1
            if total and time.monotonic() - self._written > _SECONDS_BETWEEN_LOOKS:
                self._stage = f"{label}, {done / total:.0%}"
                self._write()

        self._stage = label
        self._write()
        try:
            yield advance
        finally:
            self._stage = outer

    def _write(self, **ending: Any) -> None:
        self._written = time.monotonic()
        # No result depends on this file, so it is not forced to the disk, and a failure stops nothing.
        with contextlib.suppress(OSError):
            self._path.write_text(json.dumps({"stage": self._stage, "said": self._said, **ending}), "utf-8")


@contextlib.contextmanager
def watching(records: Path, count: int, progress: Progress) -> Iterator[None]:
    """Show how far the `count` jobs have come, while the block runs them."""
    (records / "running").mkdir(parents=True, exist_ok=True)
    stop = threading.Event()
    with progress.counter(f"Running {count:,} job{'s' * (count != 1)}", count) as show:
        watch = _Watch(records / "running", progress, show)

        def keep_looking() -> None:
            while not stop.wait(_SECONDS_BETWEEN_LOOKS):
                watch.look()

        thread = threading.Thread(target=keep_looking, daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
            watch.look()
    if watch.reused:
        progress.say(f"Jobs that had finished earlier, and whose results are reused: {watch.reused:,}.")


class _Watch:
    def __init__(self, folder: Path, progress: Progress, show: Callable[[int, str], None]) -> None:
        self._folder, self._progress, self._show = folder, progress, show
        self._ended: set[int] = set()
        self._heard: set[str] = set()
        self._failures = self.reused = 0

    def look(self) -> None:
        stages = []
        for path in sorted(self._folder.glob("*.json"), key=lambda path: int(path.stem)):
            number = int(path.stem)
            # A file that is being written is read at the next look.
            with contextlib.suppress(OSError, ValueError):
                state = json.loads(path.read_text("utf-8"))
                for sentence in state["said"]:
                    self._say_once(number, sentence)
                if state.get("ended"):
                    self._count(number, state)
                    path.unlink()
                elif state["stage"]:
                    stages.append(f"job {number}: {state['stage'][0].lower()}{state['stage'][1:]}")
        self._show(len(self._ended), stages[0] if stages else "")

    def _count(self, number: int, state: dict[str, Any]) -> None:
        if number in self._ended:
            return
        self._ended.add(number)
        self.reused += state["reused"]
        self._failures += bool(state["error"])
        if state["error"] and self._failures <= _MOST_FAILURES_SAID:
            self._progress.say(f"Job {number} failed: {state['error']}")

    def _say_once(self, number: int, sentence: str) -> None:
        """Other jobs say the same with other figures."""
        if (pattern := re.sub(r"\d[\d,.]*( s\b| minutes| hours)?", "", sentence)) not in self._heard:
            self._heard.add(pattern)
            self._progress.say(f"Job {number}: {sentence}")
