"""Splits CSV, TSV and their kin into a header and rows."""

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from . import values
from .columns import names_a_position
from .overrides import NoTracks, Overrides, Refusal
from .rows import read_table
from .sink import Sink
from .table import Row, Table

SAMPLE_LINES = 200
DELIMITERS = "\t;,| "
# The id ends at the first tab or, in a line from a spreadsheet, at a comma or a semicolon.
ID_AND_REST = re.compile(r'([^\t]*)\t(.*)|("(?:[^"]|"")*"|[^,;(="]*)[,;](.*)')

csv.field_size_limit(sys.maxsize)


def read(path: Path, encoding: str, name: str, overrides: Overrides, sink: Sink) -> None:
    def lines() -> Iterator[str]:
        with path.open(encoding=encoding, errors="replace") as file:
            for line in file:
                yield line.lstrip("\ufeff").replace("\0", "").rstrip("\x1a")

    sample = list(islice(lines(), SAMPLE_LINES))
    filled = [line for line in sample if not is_blank(line)]
    if not filled:
        raise NoTracks(f"{name} is empty")
    if not (overrides.id or overrides.x) and 2 * sum(map(is_id_and_shape, filled)) >= len(filled):
        read_ids_and_shapes(lines(), name, overrides, sink)
        return

    delimiter = max(DELIMITERS, key=lambda mark: evenness(filled, mark))
    start = list(islice(split(lines(), delimiter, name), SAMPLE_LINES))
    header_line, columns = find_header(start, overrides)

    def rows() -> Iterator[Row]:
        # Files that were joined repeat their header.
        return (row for row in split(lines(), delimiter, name, len(columns))
                if row[0] > header_line and row[1] != columns)

    read_table(Table(name, columns, rows), overrides, sink)


def is_blank(line: str) -> bool:
    return not re.search(r'[^\s,;"|]', line)


def id_and_shape(line: str) -> tuple[str, str] | None:
    match = ID_AND_REST.match(line)
    if not match:
        return None
    id, shape = (values.trimmed(field) for field in match.groups() if field is not None)
    return unquoted(id), unquoted(shape.rstrip(",;"))


def unquoted(field: str) -> str:
    return re.sub('^"(.*)"$', r"\1", field).replace('""', '"')


def is_id_and_shape(line: str) -> bool:
    shape = (id_and_shape(line) or ("", ""))[1]
    return (values.is_geometry(shape) and not values.point(shape)
            and not re.search(r'[\t"]|\)\s*[,;]\s*[^\s(A-Z]', shape))


def read_ids_and_shapes(lines: Iterable[str], name: str, overrides: Overrides, sink: Sink) -> None:
    sink.say(name, "each line is a track: an id, then a geometry.")
    for number, line in enumerate(lines, 1):
        if is_blank(line):
            continue
        fields = id_and_shape(line)
        if fields is None:
            sink.leave_out(name, number, "", "expected an id, a tab and a geometry")
        elif "\t" in fields[1]:
            sink.leave_out(name, number, fields[0], "more than two columns")
        elif number > 1 or values.is_geometry(fields[1]) or "(" in fields[1]:  # else a header
            track = sink.add_track(name, fields[0], overrides.srid or 0, as_written=True)
            sink.add_shape(track, number, fields[1])


def evenness(lines: list[str], delimiter: str) -> float:
    """The share of lines that have the usual number of fields, if that is more than one."""
    widths = Counter(len(rejoined(next(csv.reader([line], delimiter=delimiter,
                                                  skipinitialspace=True)), delimiter))
                     for line in lines)
    count = max((count for width, count in widths.items() if width > 1), default=0)
    # Values hold spaces and commas more often than they hold the other marks.
    return count / len(lines) * {" ": 0.5, ",": 0.8}.get(delimiter, 1)


def rejoined(fields: list[str], delimiter: str) -> list[str]:
    """Mends WKT that was written without quotes, and so was split at its own commas."""
    whole: list[list[str]] = []
    depth = 0
    for field in fields:
        if depth > 0:
            whole[-1].append(field)
        else:
            whole.append([field])
        if depth > 0 or values.is_geometry(field.lstrip()):
            depth += field.count("(") - field.count(")")
    return [delimiter.join(pieces) for pieces in whole]


def split(lines: Iterable[str], delimiter: str, name: str, width: int = 0) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    end = 0
    for fields in reader:
        start, end = end + 1, reader.line_num
        if len(fields) != width and any("(" in field for field in fields):
            fields = rejoined(fields, delimiter)
        if width and end > start and (len(fields) != width or fields[-1].endswith("\n")):
            raise Refusal(f"{name}: line {start} opens a quote that runs on to line {end}")
        fields = list(map(values.trimmed, fields))
        if any(fields):
            yield start, fields


def find_header(rows: list[Row], overrides: Overrides) -> tuple[int, list[str]]:
    """The header's line and names. Without one, columns go by their numbers."""
    def filled(row: Row) -> int:
        return sum(map(bool, row[1]))

    def holds_data(row: Row) -> bool:
        return any(values.is_number(field) or values.is_geometry(field) for field in row[1])

    usual = Counter(map(filled, rows)).most_common(1)[0][0]
    first_data = next((i for i, row in enumerate(rows)
                       if holds_data(row) and 2 * filled(row) > usual), len(rows))
    above = rows[:first_data]
    wanted = {overrides.x.casefold(), overrides.y.casefold()} - {""}
    named = [row for row in rows if filled(row) > 1 and not holds_data(row) and any(
        names_a_position(field) or field.casefold() in wanted for field in row[1])]
    if named or (above and 2 * filled(above[-1]) > usual):
        return named[0] if named else above[-1]
    line, fields = rows[min(first_data, len(rows) - 1)]
    return line - 1, [str(number + 1) for number in range(len(fields))]
