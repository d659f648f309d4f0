"""Rows of text with named columns, from any kind of file. They wait on disk."""

import marshal
import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..messages import Refusal
from .context import Context

BATCH_ROWS = 250
BATCH_CHARACTERS = 1 << 22
MOST_COLUMNS = 1500  # a table of PostgreSQL's has 1,600

# Columns that a format's own structure gives. No file's column has such a name.
X, Y, SHAPE, TRACK, PART = (f"\0{name}" for name in ("x", "y", "shape", "track", "part"))
HEIGHT = "height"

Row = tuple[int, list[str]]  # its line or feature number, and its fields


@dataclass(frozen=True)
class Traits:
    srid: int | None = None
    has_order: bool = True  # the order of the rows means something


class Table:
    """The rows of one file, layer or sheet."""

    def __init__(self, name: str, context: Context, columns: list[str] | None = None,
                 traits: Traits = Traits()) -> None:
        self.name = name
        self.columns = columns or []
        self.traits = traits
        self.size = 0
        self.is_ragged = columns is None  # a short row is complete
        self.unfinished_line = 0  # the file ends within this line
        self.batches: list[tuple[int, int]] = []  # the start and size of each on disk
        self._context = context
        self._positions: dict[str, int] = {}
        self._waiting: list[Row] = []
        self._waiting_characters = 0
        self._path = ""

    def add(self, line: int, fields: list[str]) -> None:
        self._waiting.append((line, fields))
        self.size += 1
        self._waiting_characters += len("".join(fields)) + len(fields)
        if len(self._waiting) == BATCH_ROWS or self._waiting_characters > BATCH_CHARACTERS:
            self.flush()

    def add_record(self, line: int, record: Mapping[str, str]) -> None:
        """Each new key is a new column."""
        for name in record:
            if name not in self._positions:
                self._positions[name] = len(self.columns)
                self.columns.append(name)
        if len(self.columns) > MOST_COLUMNS:
            raise Refusal(f"{self.name} has more than {MOST_COLUMNS} columns")
        self.add(line, [record.get(name, "") for name in self.columns])

    def check_width(self, fields: list[str]) -> None:
        """Raises ValueError for a row that is too long or too short."""
        width = len(self.columns)
        if any(fields[width:]) or (len(fields) < width and not self.is_ragged):
            raise ValueError(f"{len(fields)} fields, where the header has {width}")

    def flush(self) -> None:
        if not self._waiting:
            return
        if not self._path:
            handle, self._path = tempfile.mkstemp(dir=self._context.folder)
            os.close(handle)
        with open(self._path, "ab") as file:
            self.batches.append((file.tell(), file.write(marshal.dumps(self._waiting))))
        self._context.progress.update(len(self._waiting))
        self._waiting, self._waiting_characters = [], 0

    def batch(self, number: int) -> list[Row]:
        start, size = self.batches[number]
        with open(self._path, "rb") as file:
            file.seek(start)
            rows: list[Row] = marshal.loads(file.read(size))
        return rows

    def rows(self) -> Iterator[Row]:
        for number in range(len(self.batches)):
            yield from self.batch(number)


class Features:
    """A file's points, lines and polygons, of which only some are its tracks."""

    def __init__(self, name: str, context: Context, traits: Traits) -> None:
        self.name = name
        self.points, self.lines, self.polygons = (Table(name, context, None, traits) for _ in "123")
        self._context = context

    def tracks(self) -> list[Table]:
        if self.lines.size and self.points.size:
            self._context.say(self.name, "points beside its lines are taken as landmarks.")
        if self.polygons.size and (self.lines.size or self.points.size > 1):
            self._context.say(self.name, "polygons beside its tracks are taken as places.")
        if self.lines.size or not self.polygons.size:
            return [self.lines if self.lines.size else self.points]
        return [self.points if self.points.size > 1 else self.polygons]
