"""Writing into a run folder."""

import secrets
from pathlib import Path


def write_file(path: Path, content: bytes) -> None:
    """Whole or not at all, and by way of a name that no link in a received folder can have."""
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(f".partial-{secrets.token_hex(8)}{path.suffix}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
