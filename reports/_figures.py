"""A run's figures as Matplotlib objects, for notebooks."""

import contextlib
import os
from fnmatch import fnmatch
from pathlib import Path
from typing import Protocol

from matplotlib.figure import Figure

from ._build import add_sections, styled
from ._page import Page
from ._run import Run
from ._words import listing


class _Result(Protocol):
    @property
    def folder(self) -> Path: ...


RunOrFolder = _Result | str | os.PathLike[str]


class _FoundError(Exception):
    """Stops the page, whose later figures are not wanted."""


def figures(run: RunOrFolder) -> dict[str, Figure]:
    """Every figure of a run's report. Nothing is written.

    Parameters
    ----------
    run
        What `runners.run_study` or `runners.load_run` returned, or the folder of a finished run or sweep.

    Returns
    -------
    dict of str to matplotlib.figure.Figure
        By the names of their files under `figures/`, in the report's order and units.
    """
    return _collect(run, ("*",), only_first=False)


def figure(run: RunOrFolder, name: str) -> Figure:
    """One figure of a run's report.

    Parameters
    ----------
    run
        A result of `runners.run_study`, or the folder of a finished run or sweep.
    name
        That of its file under `figures/`, with no suffix. `*` stands for any text.

    Returns
    -------
    matplotlib.figure.Figure
        It shows itself in a notebook, and can be changed and saved.

    Raises
    ------
    KeyError
        If the run has no such figure. The message lists those that it has.
    """
    return _first(run, name)


def plot_gathers(run: RunOrFolder) -> Figure:
    """The logs beside each fluid's angle gather; for a sweep, each job's gather.

    Parameters
    ----------
    run
        A modelled AVO study or a sweep of them, as its result or its folder.

    Returns
    -------
    matplotlib.figure.Figure
    """
    return _first(run, "gathers")


def plot_amplitudes(run: RunOrFolder) -> Figure:
    """The target's amplitudes against angle, with the fit of A + B·sin²θ.

    Parameters
    ----------
    run
        An AVO study, as its result or its folder.

    Returns
    -------
    matplotlib.figure.Figure
    """
    return _first(run, "amplitudes")


def plot_crossplot(run: RunOrFolder) -> Figure:
    """Intercept against gradient, with the AVO classes.

    Parameters
    ----------
    run
        A modelled AVO or tuning study, or a sweep of them, as its result or its folder.

    Returns
    -------
    matplotlib.figure.Figure
    """
    return _first(run, "crossplot", "tuning_crossplot")


def plot_rock_template(run: RunOrFolder) -> Figure:
    """P impedance against Vp/Vs, with each fluid's path on a rock-physics template.

    Parameters
    ----------
    run
        A modelled AVO study of format version 2 or later, as its result or its folder.

    Returns
    -------
    matplotlib.figure.Figure
    """
    return _first(run, "rock_template")


def plot_sensitivity(run: RunOrFolder) -> Figure:
    """The factors' indices for the first two outputs; for a sweep, how they change from job to job.

    Parameters
    ----------
    run
        A run or a sweep with a sensitivity method, as its result or its folder.

    Returns
    -------
    matplotlib.figure.Figure
    """
    return _first(run, "sensitivity_*", "drivers")


def plot_tuning(run: RunOrFolder) -> Figure:
    """Amplitude and apparent thickness against true thickness.

    Parameters
    ----------
    run
        A tuning study, as its result or its folder.

    Returns
    -------
    matplotlib.figure.Figure
    """
    return _first(run, "tuning")


def _first(run: RunOrFolder, *names: str) -> Figure:
    return next(iter(_collect(run, names, only_first=True).values()))


def _collect(source: RunOrFolder, names: tuple[str, ...], *, only_first: bool) -> dict[str, Figure]:
    run = Run(Path(source) if isinstance(source, str | os.PathLike) else source.folder)
    found, passed = {}, []

    def keep(stem: str, figure: Figure) -> None:
        passed.append(stem)
        if any(fnmatch(stem, name) for name in names):
            # Ticks are made when they are first drawn, and must take the report's style.
            figure.draw_without_rendering()
            found[stem] = figure
            if only_first:
                raise _FoundError

    with styled(), contextlib.suppress(_FoundError):
        add_sections(Page(run, keep), run, run.manifest["sections"], {})
    if only_first and not found:
        raise KeyError(
            f"{run.folder} has no figure {' or '.join(names)}; it has {listing(passed or ['none'])}"
        )
    return found
