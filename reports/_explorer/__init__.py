"""`explorer.html`: the samples of a run or a sweep, linked to their factors, in one offline file."""

from ._file import write_explorer

__all__ = ["write_explorer"]
