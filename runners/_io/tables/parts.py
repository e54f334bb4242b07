"""Choose among the tables of one file: a workbook's sheets, or the frames of a DLIS file."""

from collections.abc import Callable, Sequence

from runners._io.tables.table import Table
from runners._settings.errors import InputError

Fits = Callable[[Table], bool]


def having(
    *roles: Sequence[str], quantities: Sequence[str] = ("length", "time", "angle", "velocity")
) -> Fits:
    """A test for a table that has a column by one of the names of each role."""
    return lambda table: all(
        any(table.matching(names, quantity) for quantity in quantities) for names in roles
    )


def named_parts(names: Sequence[str], wanted: Sequence[str], source: str, key: str) -> list[int]:
    """Where each of `wanted`, a name or a number from 1, stands in `names`."""
    found = []
    for choice in wanted:
        same = [i for i, name in enumerate(names) if name.strip().casefold() == choice.strip().casefold()]
        if not same and choice.isdecimal() and 1 <= int(choice) <= len(names):
            same = [int(choice) - 1]
        if not same:
            raise InputError(
                f"{source}: {key} is {choice!r}, but the file has no such part. Use one of "
                f"{', '.join(names[:40])}, or a number from 1 to {len(names)}."
            )
        found += same
    return list(dict.fromkeys(found))


def only_part(tables: Sequence[Table], fits: Fits | None, source: str, cure: str) -> Table:
    """The one table that has the columns needed. Two may be of different wells, so neither is guessed."""
    fitting = [table for table in tables if fits and fits(table)] or tables
    if len(fitting) > 1:
        parts = ", ".join(table.part for table in fitting[:40])
        raise InputError(f"{source} holds several tables that could be meant: {parts}. {cure}")
    if others := [table.part for table in tables if table is not fitting[0]]:
        fitting[0].notes.append(
            f"The {fitting[0].part} is read. The columns needed are not in {', '.join(others[:40])}."
        )
    return fitting[0]
