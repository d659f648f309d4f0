"""Rows of text with named columns, from any kind of file. They wait on disk."""

import marshal
import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ..messages import Refusal
from .context import Context, Overrides

BATCH_ROWS = 250
BATCH_CHARACTERS = 1 << 22
# A large fleet takes many rows to come round again, and a long track hides the next one.
SAMPLE_BATCHES_AT_START = 12
SAMPLE_BATCHES_SPREAD = 16
# In a larger fleet, some ids are followed this many batches further.
FOLLOWED_IDS, FOLLOWED_BATCHES = 500, 2000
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


class Layout:
    """Tables with the same columns, which are read alike."""

    def __init__(self, tables: list[Table]) -> None:
        self.tables = tables
        self.columns = tables[0].columns
        self.traits = tables[0].traits
        self.name = tables[0].name + (f" and {len(tables) - 1} like it" if tables[1:] else "")

    @cached_property
    def sample(self) -> list[list[str]]:
        """Rows from all over, in order. Each ends with its table's number, as one more field."""
        batches = [(number, batch) for number, table in enumerate(self.tables)
                   for batch in range(len(table.batches))]
        rest = batches[SAMPLE_BATCHES_AT_START:]
        chosen = batches[:SAMPLE_BATCHES_AT_START] + rest[::-1 - len(rest) // SAMPLE_BATCHES_SPREAD]
        rows = [((number, batch, line), fields) for number, batch in sorted(chosen)
                for line, fields in self.tables[number].batch(batch)]
        rows += self._returns([fields for _, fields in rows],
                              sorted(set(rest[:FOLLOWED_BATCHES]) - set(chosen)))
        width = len(self.columns)
        return [[field[:500] for field in fields[:width]] + [""] * (width - len(fields))
                + [str(place[0])] for place, fields in sorted(rows, key=lambda row: row[0])]

    def _returns(self, sample: list[list[str]], batches: list[tuple[int, int]]
                 ) -> Iterator[tuple[tuple[int, int, int], list[str]]]:
        """Further rows with the first values of each column whose values seldom repeat."""
        for column in self.own_columns() if batches else []:
            texts = [fields[column] for fields in sample if column < len(fields)]
            if 2 * len(set(texts)) < len(sample) or any(re.search(r"\d[.,:]\d", text)
                                                        for text in texts[:FOLLOWED_IDS]):
                continue
            followed = set(texts[:FOLLOWED_IDS])
            found = (((number, batch, line), fields) for number, batch in batches
                     for line, fields in self.tables[number].batch(batch)
                     if column < len(fields) and fields[column] in followed)
            yield from islice(found, 10 * FOLLOWED_IDS)

    def sample_of(self, column: int) -> list[str]:
        return [fields[column] for fields in self.sample if fields[column]]

    def some_of(self, column: int) -> list[str]:
        sample = self.sample_of(column)
        return sample[::1 + len(sample) // 200]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        sample = self.some_of(column)
        return 2 * sum(bool(test(value)) for value in sample) > len(sample)

    def own_columns(self) -> list[int]:
        return [column for column, name in enumerate(self.columns) if not name.startswith("\0")]

    def columns_but(self, used: list[int]) -> list[tuple[int, str]]:
        return [(c, self.columns[c]) for c in self.own_columns() if c not in used]

    def given(self, *names: str) -> list[int]:
        return [self.columns.index(name) for name in names if name in self.columns]

    def title(self, columns: list[int]) -> str:
        return " + ".join(f'"{self.columns[column]}"' for column in columns)

    def listing(self) -> str:
        return ", ".join(self.columns[column] for column in self.own_columns()[:40])[:400]

    def find(self, overrides: Overrides, flag: str) -> list[int] | None:
        """The columns that a flag names, or numbers from 1, with commas between."""
        own = self.own_columns()
        names = [self.columns[column].lstrip("# ").casefold() for column in own]
        wanted = getattr(overrides, flag).lstrip("# ").casefold()
        if wanted == "none" and flag in ("id", "time"):
            return []
        found = []
        for name in [wanted] if wanted in names else map(str.strip, wanted.split(",")):
            if name in names:
                found.append(own[names.index(name)])
            elif name.isdecimal() and 1 <= int(name[:9]) <= len(names):
                found.append(own[int(name) - 1])
            elif wanted:
                overrides.reject(flag, f'{self.name} has no column "{name}" for --{flag}. '
                                       f"It has: {self.listing()}")
                return None
        return found if wanted else None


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
