"""What a method is written as."""

from collections.abc import Iterator

import pandas as pd


class Equation(str):
    """In plain Unicode, so that it can be copied."""


Parts = Iterator[str | tuple[pd.DataFrame, str]]
"""Paragraphs, equations, and tables with their captions."""
