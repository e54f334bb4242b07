"""The default run beside that of the first release, in turns. It needs the git history.

`python -m benchmarks.release TREE` takes that release from a folder, whose kernels then stay compiled.
"""

import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.harness import measure_study, report

RELEASE = "c923578876d167c991ea760e58aec5268f3e2a68"
CHECKOUT, TURNS = Path(__file__).resolve().parents[1], 5


def seconds_in(tree):
    with contextlib.chdir(tree):
        return measure_study().seconds


def main(tree=None):
    with tempfile.TemporaryDirectory() as scratch:
        if tree is None:
            files = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True, check=True)
            subprocess.run(["tar", "-x"], cwd=(tree := scratch), input=files.stdout, check=True)
        # The first turn compiles.
        _, *turns = [(seconds_in(tree), seconds_in(CHECKOUT)) for _ in range(1 + TURNS)]
    report("the first release", median(then for then, _ in turns), "s")
    report("this checkout", median(now for _, now in turns), "s")
    report("its share", median(now / then for then, now in turns), "", at_most=0.8)


if __name__ == "__main__":
    main(*sys.argv[1:])
