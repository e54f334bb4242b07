import pandas as pd
import pytest


@pytest.fixture
def same_tables():
    def compare(first, second):
        assert first.keys() == second.keys()
        for name in first:
            pd.testing.assert_frame_equal(first[name], second[name], check_exact=True, obj=name)

    return compare
