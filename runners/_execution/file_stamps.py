"""The files that a task names, and whether another machine has the same ones."""

import hashlib
import io
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple


def file_hash(path: Path) -> str:
    """SHA-256. It is worked out again only once the file has changed."""
    status = path.stat()
    return _file_hash(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=4096)
def _file_hash(path: Path, *_version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class FileStamp(NamedTuple):
    path: str
    size: int
    modified_ns: int
    sha256: str

    @classmethod
    def of(cls, file: Path) -> "FileStamp":
        status = file.stat()
        return cls(str(file), status.st_size, status.st_mtime_ns, file_hash(file))

    def holds_here(self) -> bool:
        """Equal times mean a shared disk, and spare reading the whole file. A copy counts by its content."""
        try:
            status = Path(self.path).stat()
            return status.st_size == self.size and (
                status.st_mtime_ns == self.modified_ns or file_hash(Path(self.path)) == self.sha256
            )
        except OSError:
            return False


def files_in(value: Any) -> set[Path]:
    """The files whose paths `value` holds at any depth, and those in the folders whose paths it holds."""
    import cloudpickle

    paths: set[Path] = set()

    class Finder(cloudpickle.Pickler):
        def reducer_override(self, item: Any) -> Any:
            if isinstance(item, Path) and item.is_absolute():
                paths.add(item)
            return super().reducer_override(item)

    # The callback keeps arrays from being copied.
    Finder(io.BytesIO(), protocol=5, buffer_callback=lambda _: False).dump(value)
    return {file for path in paths for file in (path, *path.rglob("[!.]*")) if file.is_file()}
