"""Decodes a text file, and limits what is held of it at once."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

import charset_normalizer
from charset_normalizer.utils import any_specified_encoding

from ..messages import Refusal
from .context import Context

ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
# A line of two million vertices fits, in WKT or JSON.
MOST_CHARACTERS = 128 << 20
MOST_VALUES = 10_000_000
BLANK = "\ufeff\u200b \t\r\n\x1e"


@dataclass
class Allowance:
    """For one row or record, which is held in memory whole."""

    name: str
    what: str
    characters: int = 0
    values: int = 0

    def take(self, characters: int, values: int) -> None:
        self.characters += characters
        self.values += values
        if self.characters > MOST_CHARACTERS or self.values > MOST_VALUES:
            raise Refusal(f"{self.name} has {self.what} of over {MOST_CHARACTERS >> 20} MB or "
                          f"{MOST_VALUES:,} values, which is the limit")

    def renew(self) -> None:
        self.characters = self.values = 0


@dataclass(frozen=True)
class Text:
    path: Path
    name: str
    encoding: str

    def open(self) -> TextIO:
        return self.path.open(encoding=self.encoding, errors="replace")

    def head(self) -> str:
        with self.open() as file:
            return file.read(1 << 20).lstrip(BLANK)

    def lines(self) -> Iterator[str]:
        """Without the padding and end marks that loggers and old programs write."""
        with self.open() as file:
            while line := file.readline(MOST_CHARACTERS + 1):
                if len(line) > MOST_VALUES:
                    Allowance(self.name, "a line").take(len(line), marks_in(line))
                yield line.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")


def marks_in(line: str) -> int:
    """At least its number of values, whatever the delimiter."""
    return sum(map(line.count, "\t;,| "))


def telling_bytes(path: Path) -> bytes:
    """The first block that is not ASCII, up to the end of a character."""
    with path.open("rb") as file:
        blocks = iter(lambda: file.read(1 << 16), b"")
        first = next(blocks, b"")
        block = next((b for b in blocks if not b.isascii()), first) if first.isascii() else first
        while block[-1:] >= b"\x80" and len(block) < 1 << 17 and (more := file.read(4)):
            block += more
    return block


def as_text(path: Path, name: str, context: Context) -> Text | None:
    """None for a file that is not text."""
    encoding = context.overrides.encoding
    if not encoding:
        sample = telling_bytes(path)
        known = [*ENCODINGS, any_specified_encoding(sample) or "utf_8"]
        matches = charset_normalizer.from_bytes(sample, cp_isolation=known, threshold=1e9)
        # Its best guess can be mojibake. Valid UTF-8 is never chance, unless it is UTF-16's zeros.
        encoding = min((match.encoding for match in matches), default="cp1252",
                       key=lambda found: found != "utf_8" or b"\0" in sample)
    text = Text(path, name, encoding)
    head = text.head()[:4096]
    if 50 * len(re.findall("[\x01-\x08\x0e-\x19]", head)) > len(head):
        return None
    if not (context.overrides.encoding or encoding.startswith("utf")):
        context.say(name, f"not UTF-8, so read as {encoding}. If ids look wrong, give --encoding.")
    return text
