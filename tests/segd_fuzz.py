"""`python -m tests.segd_fuzz FOLDER TRIALS [SEED]`: damaged SEG-D must be read or refused, and nothing else.

Each trial may take 2 s of processor time, and the process 256 MB more than it has when they start.
"""

import resource
import signal
import sys
import warnings
from pathlib import Path

import numpy as np

from runners import InputError
from runners.io import InputWarning, read_seismic
from tests.segd_writer import Set, record

TOWED = {"shot_interval_m": 25, "source_behind_m": 0, "first_channel_behind_m": 50, "group_interval_m": 25}


def originals():
    samples = np.random.default_rng(0).uniform(-9, 9, (4, 9))
    places = np.column_stack([1e5 + 25 * np.arange(4), [2e5] * 4, [7] * 4])
    for revision, code, extensions in ((0, 8015, 0), (1, 8036, 0), (2, 8058, 1), (2, 8024, 2), (3, 8038, 1)):
        sets = [
            Set(samples[:1], kind=0x20, extensions=extensions),
            *[Set(samples, extensions=extensions)] * 2,
        ]
        yield b"".join(record(n, sets, revision=revision, code=code, extended=1) for n in (1, 2))
    yield record(1, [Set(samples, extensions=7, receivers=places)], source=(1e5 - 50, 2e5, 7))


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 5)):
        # Half of the changes go to the first headers, where the counts are.
        at, size = (
            rng.integers(min(400, len(content)) if rng.random() < 0.5 else len(content)),
            rng.integers(1, 5),
        )
        choices = [
            rng.bytes(size),
            b"\xff" * size,
            b"\x99" * size,
            b"\x7f" + b"\xff" * (size - 1),
            bytes(size),
        ]
        kind = rng.integers(len(choices) + 2)
        if kind < len(choices):
            content[at : at + size] = choices[kind]
        elif kind == len(choices):
            content[at] ^= 1 << rng.integers(8)
        else:
            content[at : at + rng.choice([0, size, len(content)])] = rng.bytes(size)
    return content


def out_of_time(*_):
    raise TimeoutError


def main(folder, trials, seed=0):
    rng, path, sound, read = np.random.default_rng(int(seed)), Path(folder) / "shot", list(originals()), 0
    path.write_bytes(sound[0])
    read_seismic(path, geometry=TOWED)
    cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + 2**28
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    signal.signal(signal.SIGPROF, out_of_time)
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", InputWarning)
    for trial in range(int(trials)):
        path.write_bytes(mutated(sound[trial % len(sound)], rng))
        signal.setitimer(signal.ITIMER_PROF, 2)
        try:
            gathers = read_seismic(path, geometry=TOWED if rng.random() < 0.5 else None)
        except InputError:
            continue
        assert np.isfinite(gathers.samples).all(), trial
        assert np.isfinite(gathers.x).all(), trial
        read += 1
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(read, int(trials) - read)


if __name__ == "__main__":
    main(*sys.argv[1:])
