import re
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from studymodels._streams import DesignStream, Stream, random_stream

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("family", [Stream, DesignStream])
def test_no_two_streams_start_alike_whatever_their_parts(family):
    starts = [
        {random_stream(7, stream, *parts).random() for parts in ((), (0,), (1,), (0, 1))} for stream in family
    ]
    assert len(set.union(*starts)) == sum(map(len, starts))


def test_every_seeded_generator_is_a_named_stream():
    sources = [path for package in ("runners", "studymodels") for path in (ROOT / package).rglob("*.py")]
    makers = {path.name for path in sources if re.search(r"default_rng\(", path.read_text(encoding="utf-8"))}
    # The example well is a fixed file, which no seed changes.
    assert makers == {"_streams.py", "example.py"}


@pytest.mark.parametrize(
    "overrides",
    [
        ["model=bsr", "model.traces=3"],
        ["model=carbonate", "model.crosslines=3", "model.inlines=1", "acquisition=land", "processing=land"],
        ["model=wedge", "model.traces=3", "acquisition=land", "processing=land"],
    ],
)
def test_no_two_parts_of_a_run_draw_the_same_numbers(study, monkeypatch, overrides):
    users, make = defaultdict(set), np.random.default_rng

    def spy(seed):
        users[make(seed).random()].add(sys._getframe(2).f_code.co_filename + sys._getframe(2).f_code.co_name)
        return make(seed)

    monkeypatch.setattr(np.random, "default_rng", spy)
    study(*overrides, "fluids=brine", "noise.snr=20")
    assert len(set.union(*users.values())) >= 3
    assert max(map(len, users.values())) == 1
