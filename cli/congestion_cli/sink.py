"""Writes the rows that were read into files for COPY, one for each table of sql/tables.sql."""

import csv
import re
import struct
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import count
from operator import itemgetter
from pathlib import Path

from .messages import printable

CSV_TABLES = ("read_tracks", "read_shapes", "left_out", "columns")
# Fixes are many, and printing and parsing their numbers would add a sixth to the whole run. So
# they go in COPY's binary format, where each field follows its size.
HEADER, TRAILER, NULL = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff" * 2, b"\xff" * 4
FIX_START, DOUBLE, SIZE = (struct.Struct(form).pack for form in (">hiiiiiqiqiiidid", ">id", ">i"))
SEPARATOR = "\x1f"  # between a row's other fields
# A number that would not be written back the same way, such as 007 or -0.0, is text.
WHOLE = rf"(?!-0\.?0*{SEPARATOR})-?(?:0|[1-9]\d{{0,17}})"
TYPES = {"bigint": re.compile(rf"(?:(?:{WHOLE})?{SEPARATOR})*", re.ASCII),
         "numeric": re.compile(rf"(?:(?:{WHOLE}(?:\.\d{{1,30}})?)?{SEPARATOR})*", re.ASCII),
         "text": re.compile("(?s).*")}
# The command's own columns, and those that a GeoPackage or PostgreSQL keeps for itself.
RESERVED = {"track", "at", "geom", "lon", "lat", "x", "y", "kind", "trip", "fid", "ctid", "xmin",
            "xmax", "cmin", "cmax", "tableoid"}


def unique_name(name: str, taken: Iterable[str]) -> str:
    """One that PostgreSQL's 63 bytes can hold, with a number if need be."""
    stem = name.encode()[:58].decode(errors="ignore") or "column"
    lowered = {other.lower() for other in taken}
    choices = (stem + f"_{number}" * (number > 1) for number in count(1))
    return next(choice for choice in choices if choice.lower() not in lowered)


@dataclass
class Column:
    """One of the input's other columns, with the narrowest type that holds all its values."""

    name: str
    type: str = "bigint"

    def widen(self, fields: tuple[str, ...]) -> None:
        text = SEPARATOR.join(fields) + SEPARATOR
        kinds = list(TYPES)
        self.type = next(t for t in kinds[kinds.index(self.type):] if TYPES[t].fullmatch(text))


class Sink(ExitStack):
    def __init__(self, folder: Path, keeps_columns: bool) -> None:
        super().__init__()
        self.keeps_columns = keeps_columns
        self.has_bare_heights = False  # some came with a point, and are in no column
        self.columns: list[Column] = []
        self._tracks, self._shapes, self._left_out, self._columns = (
            csv.writer(self.enter_context((folder / table).open(
                "w", encoding="utf-8", errors="replace", newline=""))) for table in CSV_TABLES)
        self._fixes = self.enter_context((folder / "read_fixes").open("wb"))
        self._fixes.write(HEADER)
        self.callback(self._fixes.write, TRAILER)
        self.callback(self._write_columns)
        self._positions: dict[tuple[str, int], int] = {}  # by name, and by how often it came before
        self._untyped: list[tuple[str, ...]] = []
        self._track_count = self._rows = 0

    def others(self, columns: list[tuple[int, str]]) -> Callable[[list[str]], str]:
        """Gives what packs these fields of a row, in the order of all files' columns."""
        if not (self.keeps_columns and columns):
            return lambda fields: ""
        self._find_types()
        names = [name for _, name in columns]
        sources = {self._position(name, names[:k].count(name)): column
                   for k, (column, name) in enumerate(columns)}
        pick = itemgetter(*(sources.get(position, -1) for position in range(len(self.columns))), -1)

        def pack(fields: list[str]) -> str:
            picked = pick([*fields, ""])[:-1]
            text = SEPARATOR.join(picked)
            if text.count(SEPARATOR) >= len(picked):
                picked = [field.replace(SEPARATOR, " ") for field in picked]
                text = SEPARATOR.join(picked)
            self._untyped.append(picked)
            if len(self._untyped) == 1000:
                self._find_types()
            return text.replace("\0", " ")

        return pack

    def add_track(self, file: str, id: str, as_written: bool = False) -> int:
        """WKT is measured `as_written` in its own SRID, where other input may be transformed."""
        self._track_count += 1
        self._tracks.writerow((self._track_count, printable(file), printable(id), as_written))
        return self._track_count

    def add_fix(self, track: int, part: int, line: int, srid: int, x: float, y: float,
                z: float | None, seconds: float | None, order: float | None, others: str) -> None:
        """Fixes are joined by `order`, and else as they come."""
        self._rows += 1
        text = others.encode(errors="replace")
        self._fixes.write(b"".join((
            FIX_START(11, 4, track, 4, part, 8, self._rows, 8, line, 4, srid, 8, x, 8, y),
            NULL if z is None else DOUBLE(8, z), NULL if seconds is None else DOUBLE(8, seconds),
            NULL if order is None else DOUBLE(8, order), SIZE(len(text)), text)))

    def add_shape(self, track: int, line: int, srid: int, geometry: str, m_is_time: bool,
                  others: str) -> None:
        """`geometry` is any text that PostGIS may be able to read."""
        self._shapes.writerow((track, line, srid, geometry.replace("\0", " "), m_is_time, others))

    def leave_out(self, file: str, line: int, id: str, problem: str, others: str) -> None:
        self._left_out.writerow((printable(file), line, printable(id), printable(problem), others))

    def _position(self, name: str, repeat: int) -> int:
        if (name, repeat) not in self._positions:
            self._positions[name, repeat] = len(self.columns)
            taken = RESERVED | {column.name for column in self.columns}
            self.columns.append(Column(unique_name(printable(name), taken)))
        return self._positions[name, repeat]

    def _find_types(self) -> None:
        for column, fields in zip(self.columns, zip(*self._untyped)):
            column.widen(fields)
        self._untyped = []

    def _write_columns(self) -> None:
        self._find_types()
        for number, column in enumerate(self.columns, 1):
            self._columns.writerow((number, column.name, column.type))
