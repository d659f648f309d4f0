"""Rows of text with named columns, from any kind of file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from .overrides import Refusal

SAMPLE_ROWS = 5000

Row = tuple[int, list[str]]  # its line or feature number, and its fields


@dataclass
class Table:
    name: str
    columns: list[str]
    rows: Callable[[], Iterator[Row]]  # starts afresh at each call
    # Of a GDAL layer, whose last column is its geometry.
    is_layer: bool = False
    srid: int | None = None

    @cached_property
    def sample(self) -> list[list[str]]:
        return [fields + [""] * (len(self.columns) - len(fields))
                for _, fields in islice(self.rows(), SAMPLE_ROWS)]

    def sample_of(self, column: int) -> list[str]:
        return [fields[column] for fields in self.sample if fields[column]]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        sample = self.sample_of(column)[:200]
        return 2 * sum(bool(test(value)) for value in sample) > len(sample)

    def title(self, columns: list[int]) -> str:
        return " + ".join(f'"{self.columns[column]}"' for column in columns)

    def listing(self) -> str:
        return ", ".join(self.columns[:40])[:400]

    def find(self, setting: str, wanted: str) -> list[int]:
        """The columns that an override names, or numbers from 1, with commas between."""
        names = [name.lstrip("# ").casefold() for name in self.columns]
        wanted = wanted.lstrip("# ").casefold()
        if wanted == "none" and setting in ("ID", "TIME"):
            return []
        found = []
        for name in [wanted] if wanted in names else map(str.strip, wanted.split(",")):
            if name in names:
                found.append(names.index(name))
            elif name.isdecimal() and 1 <= int(name) <= len(names):
                found.append(int(name) - 1)
            else:
                raise Refusal(f'{self.name} has no column "{name}" for {setting}=. '
                              f"It has: {self.listing()}")
        return found
