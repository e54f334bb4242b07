"""Errors that the user can cure, and that are therefore shown without a traceback."""


class InputError(ValueError):
    """Bad input. The message names the key or file, the value and the cure. The exit status is 2."""


class RunError(RuntimeError):
    """Good input, but the run could not finish: a full disk, or a failed job. The exit status is 1."""
