"""Loading the packages that add to avostudy through the entry point group `avostudy.plugins`."""

from importlib import metadata

from runners._settings.registry import all_or_nothing

ENTRY_POINT_GROUP = "avostudy.plugins"

_failures: list[str] | None = None


def load_plugins() -> list[str]:
    """Once in a process. Returns a sentence on each that could not be loaded, and that therefore adds
    nothing."""
    global _failures
    if _failures is None:
        # Set first, since a plug-in's own import may ask for the options.
        _failures = []
        for point in metadata.entry_points(group=ENTRY_POINT_GROUP):
            try:
                with all_or_nothing():
                    if callable(loaded := point.load()):
                        loaded()
            except (Exception, SystemExit) as error:
                cause = " ".join(f"{type(error).__name__}: {error}".split())
                _failures.append(
                    f"The plug-in {point.name} ({point.value}) is left out, as it failed to load: {cause}"
                )
    return _failures
