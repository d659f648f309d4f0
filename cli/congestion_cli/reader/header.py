"""Finds the header among the first rows of a text file or a sheet."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from ..messages import Refusal
from . import times, values
from .context import Context, Overrides
from .position import names_a_position
from .table import BATCH_CHARACTERS, MOST_COLUMNS, Row, Table

SAMPLE_ROWS = 200


def table_of(name: str, rows: Iterator[Row], context: Context) -> Table:
    start, size = [], 0
    for row in islice(rows, SAMPLE_ROWS):
        start.append(row)
        if (size := size + sum(map(len, row[1]))) > BATCH_CHARACTERS and len(start) > 1:
            break
    header_line, columns = find_header(start, context.overrides) if start else (0, [])
    if len(columns) > MOST_COLUMNS:
        raise Refusal(f"{name} has more than {MOST_COLUMNS} columns")
    table = Table(name, context, columns)
    # Some programs leave off empty fields at the end. Elsewhere, a short row was cut short.
    table.is_ragged = sum(len(row[1]) < len(columns) for row in start if row[0] > header_line) > 5
    for line, fields in chain(start, rows):
        if line > header_line and fields != columns:  # files that were joined repeat their header
            table.add(line, fields)
    return table


def find_header(rows: list[Row], overrides: Overrides) -> tuple[int, list[str]]:
    """The header's line and names. Without one, columns go by their numbers."""
    def filled(row: Row) -> int:
        return sum(map(bool, row[1]))

    def holds_data(row: Row) -> bool:
        return any(values.is_number(field) or values.is_geometry(field) or times.has_clock(field)
                   or values.pair(field) for field in row[1])

    usual = Counter(map(filled, rows)).most_common(1)[0][0]
    first_data = next((i for i, row in enumerate(rows)
                       if holds_data(row) and 2 * filled(row) > usual), len(rows))
    above = rows[:first_data]
    wanted = {overrides.x.casefold(), overrides.y.casefold()} - {""}
    named = [row for row in rows if filled(row) > 1 and not holds_data(row) and any(
        names_a_position(field) or field.casefold() in wanted for field in row[1])]
    if named or (above and 2 * filled(above[-1]) > usual):
        line, names = named[0] if named else above[-1]
        # A mark that only the header has, as in "# lon lat", would shift its names.
        is_marked = re.fullmatch(r"[#%]|\$\w+", names[0]) and len(rows[-1][1]) < len(names)
        return line, names[1:] if is_marked else names
    line, fields = rows[min(first_data, len(rows) - 1)]
    return line - 1, [str(number + 1) for number in range(len(fields))]
