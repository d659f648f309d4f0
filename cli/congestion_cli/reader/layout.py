"""Tables with the same columns, which are read alike, and the sample by which that is decided."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, islice, pairwise
from random import Random

from .context import Overrides
from .table import Table

# A large fleet takes many rows to come round again, and a long track hides the next one.
BATCHES_AT_START, BATCHES_SPREAD = 12, 16
# In a larger fleet, some ids are followed this many batches further.
FOLLOWED_IDS, FOLLOWED_BATCHES = 500, 2000
CHANGES_SHOWN = 3  # of a column that keeps its value for long
# Each row of the sample ends with two more fields. Within a stretch, no row is passed over.
STRETCH, TABLE = -2, -1

Batch = list[list[str]]


def field(fields: list[str], column: int) -> str:
    return fields[column] if column < len(fields) else ""


class Layout:
    def __init__(self, tables: list[Table]) -> None:
        self.tables = tables
        self.columns = tables[0].columns
        self.traits = tables[0].traits
        self.name = tables[0].name + (f" and {len(tables) - 1} like it" if tables[1:] else "")
        self._batches = [(number, batch) for number, table in enumerate(tables)
                         for batch in range(len(table.batches))]
        self._overlapping: set[int] = set()

    def _batch(self, number: int) -> Batch:
        table, batch = self._batches[number]
        return [fields for _, fields in self.tables[table].batch(batch)]

    @cached_property
    def sample(self) -> Batch:
        """Rows from all over, in order."""
        numbers = range(len(self._batches))
        rest = numbers[BATCHES_AT_START:]
        spread = [*numbers[:BATCHES_AT_START], *sorted(rest[::-1 - len(rest) // BATCHES_SPREAD])]
        seen = {number: self._batch(number) for number in spread}
        rows, chosen = {}, {*seen, *self._overlapping}
        for column in self.own_columns() if len(seen) < len(numbers) else []:
            for number, place, fields in islice(self._returns(column, seen), 10 * FOLLOWED_IDS):
                rows[number, place] = fields, f"{number}.{place}"
            for number in islice(self._changes(column, seen), CHANGES_SHOWN):
                chosen |= {number - 1, number}
        for rank, number in enumerate(sorted(chosen)):
            for place, fields in enumerate(seen.get(number) or self._batch(number)):
                rows[number, place] = fields, str(number - rank)
        return [[field(fields, column)[:500] for column in range(len(self.columns))]
                + [stretch, str(self._batches[number][0])]
                for (number, _), (fields, stretch) in sorted(rows.items())]

    def _returns(self, column: int, seen: dict[int, Batch]) -> Iterator[tuple[int, int, list[str]]]:
        """If the column's values seldom repeat, further rows with the first of them."""
        texts = [field(fields, column) for batch in seen.values() for fields in batch]
        followed = set(texts[:FOLLOWED_IDS])
        if 2 * len(set(texts)) < len(texts) or any(re.search(r"\d[.,:]\d", t) for t in followed):
            return
        for number in range(BATCHES_AT_START, min(len(self._batches), FOLLOWED_BATCHES)):
            yield from ((number, place, fields) for place, fields in enumerate(self._batch(number))
                        if field(fields, column) in followed)

    def _changes(self, column: int, seen: dict[int, Batch]) -> Iterator[int]:
        """If the column is seldom seen to change, batches that it ends with a new value."""
        values = {number: [field(fields, column) for fields in seen[number]] for number in seen}
        if sum(len(set(own)) > 1 for own in values.values()) >= CHANGES_SHOWN:
            return
        for before, after in pairwise(seen):
            old = values[before][-1]
            if values[after][0] != old:
                yield bisect_left(range(after), True, lo=before,
                                  key=lambda number: field(self._batch(number)[-1], column) != old)

    def show_overlaps(self, time_of: Callable[[list[str]], float | None]) -> bool:
        """Adds batches of one period to the sample, and says if there are any.

        In a file that has one long track after another, only those show that the tracks would mix.
        """
        numbers = range(len(self._batches))
        if len(numbers) <= BATCHES_AT_START + BATCHES_SPREAD:
            return False
        spans = []
        for number in Random(0).sample(numbers, min(len(numbers), FOLLOWED_BATCHES)):
            batch = self._batch(number)
            if (first := time_of(batch[0])) and (last := time_of(batch[-1])):
                spans.append((min(first, last), max(first, last), number))
        pairs = [(a, b) for (start, end, a), (later, _, b) in pairwise(sorted(spans))
                 if later < (start + end) / 2 and self._batches[a][0] == self._batches[b][0]]
        self._overlapping = set(chain(*pairs[::1 + len(pairs) // BATCHES_SPREAD]))
        if pairs:
            del self.sample
        return bool(pairs)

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
