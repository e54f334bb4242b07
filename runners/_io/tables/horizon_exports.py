"""The horizon layouts that are no plain table, IESX and ZMAP, brought to one."""

import re

import numpy as np

from runners._io.tables.table import Column, Table, check_size
from runners._settings.errors import InputError

_PROFILE = re.compile(r"^PROFILE[ \t]+(.*?)[ \t]+TYPE[ \t]+\d(.*)$", re.MULTILINE)
_GRID = re.compile(r"^@.*,[ \t]*GRID[ \t]*,.*\n((?:[^@].*\n)+)@.*$", re.MULTILINE | re.IGNORECASE)
# Numbers of a fixed width may touch, where the next has a sign.
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?")
_IESX_UNITS = re.compile(r"\b(m|ft)\s+(ms|s|m|ft)\s*$")
_IESX_Z = 4


def is_exported(head: str) -> bool:
    head = head.replace("\r", "")
    return bool(_PROFILE.search(head) or _GRID.search(head))


def parse_export(text: str, source: str, section: str) -> Table:
    return _iesx(text, source, section) if _PROFILE.search(text) else _zmap(text, source, section)


def _iesx(text: str, source: str, section: str) -> Table:
    """Under each PROFILE line, rows of X, Y, two codes and Z. What follows differs between 2-D and 3-D."""
    rows, lines, name, units = [], [], "", ("", "")
    for number, line in enumerate(text.split("\n"), 1):
        if profile := _PROFILE.match(line):
            name, stated = profile[1], _IESX_UNITS.search(profile[2])
            units = (stated[1], stated[2]) if stated else units
        elif name and len(cells := line.split()) > _IESX_Z and _NUMBER.fullmatch(cells[0]):
            rows.append((name, cells[0], cells[1], cells[_IESX_Z]))
            lines.append(number)
    if not rows:
        raise InputError(f"{source} is an IESX horizon with no picks. Export it again.")
    headings = ("horizon", ""), ("x", units[0]), ("y", units[0]), ("z", units[1])
    columns = [
        Column(n, *heading, cells)
        for n, (heading, cells) in enumerate(zip(headings, zip(*rows, strict=True), strict=True), 1)
    ]
    return Table(source, section, columns, lines)


def _zmap(text: str, source: str, section: str) -> Table:
    """The nodes run down each column from the north, and the columns from the west."""
    grid = _GRID.search(text)
    header = [line.split(",") for line in grid[1].splitlines() if not line.startswith("!")] if grid else []
    try:
        null = float(header[0][1].strip() or header[0][2].strip() or "1e30")
        rows, columns = (int(cell) for cell in header[1][:2])
        west, east, south, north = (float(cell) for cell in header[1][2:6])
    except (IndexError, ValueError):
        raise InputError(f"{source} is a ZMAP grid whose header cannot be read. Export it again.") from None
    assert grid
    check_size(source, rows * columns, 3)
    body = re.sub(r"^[!+].*$", "", text[grid.end() :], flags=re.MULTILINE)
    values = np.array(_NUMBER.findall(body.upper().replace("D", "E")), float)
    if len(values) != rows * columns or not len(values):
        raise InputError(
            f"{source} is a ZMAP grid of {rows:,} by {columns:,} nodes, but has {len(values):,} values. It "
            "may be truncated; export it again."
        )
    x, y = np.meshgrid(np.linspace(west, east, columns), np.linspace(north, south, rows), indexing="ij")
    picked = ~np.isclose(values, null, rtol=1e-6)
    if not picked.any():
        raise InputError(f"{source} is a ZMAP grid whose nodes are all null. Export it again.")
    named = enumerate({"x": x, "y": y, "z": values}.items(), 1)
    cells = [
        Column(n, name, "", [f"{v:.4f}" for v in nodes.ravel()[picked].tolist()])
        for n, (name, nodes) in named
    ]
    return Table(
        source, section, cells, [text.count("\n", 0, grid.end()) + 2] * int(picked.sum()), decimal="point"
    )
