import pytest


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a path that has a space and a non-ASCII letter, as users' paths do."""

    def _save(content, name="brønn 1.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return _save
