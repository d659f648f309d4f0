"""Finds a text file's encoding, and reads its lines up to a limit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from ..messages import Refusal
from .context import Context

# A line of two million vertices fits, in WKT or JSON.
MOST_CHARACTERS = 128 << 20
BLANK = "\ufeff\u200b \t\r\n\x1e"


def too_long(name: str, what: str) -> Refusal:
    return Refusal(f"{name} has {what} of over {MOST_CHARACTERS >> 20} MB, which is the limit")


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
                if len(line) > MOST_CHARACTERS:
                    raise too_long(self.name, "a line")
                yield line.lstrip("\ufeff").replace("\0", "").rstrip("\x1a")


def as_text(path: Path, name: str, context: Context) -> Text | None:
    """None for a file that is not text."""
    with path.open("rb") as file:
        head = file.read(4096)
    for encoding, pattern in (("utf-32", rb"\xff\xfe\0\0|\0\0\xfe\xff"),
                              ("utf-16", rb"\xff\xfe|\xfe\xff"),
                              ("utf-16-le", rb"([^\0]\0){4}"), ("utf-16-be", rb"(\0[^\0]){4}")):
        if re.match(pattern, head):
            return Text(path, name, encoding)
    if 50 * len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) or head[:1] == b"\0":
        return None
    return Text(path, name, eight_bit_encoding(path, head, name, context))


def eight_bit_encoding(path: Path, head: bytes, name: str, context: Context) -> str:
    try:
        with path.open(encoding="utf-8") as file:
            while file.read(1 << 20):
                pass
        return "utf-8-sig"
    except UnicodeDecodeError as error:
        text = error.object.decode(errors="replace")
    if 2 * text.count("\ufffd") < len(re.findall(r"[^\0-\x7f]", text)):
        context.say(name, "a few bytes are not UTF-8, and show as \ufffd.")
        return "utf-8-sig"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=.(?!utf)([\w-]+)", head, re.IGNORECASE)
    encoding = declared[1].decode() if declared else "Windows-1252"
    try:
        "".encode(encoding)
    except LookupError as error:
        raise Refusal(f"{name} has the unknown encoding {encoding}; save it as UTF-8") from error
    if not declared:
        context.say(name, f"not UTF-8, so read as {encoding}. If ids look wrong, save it as UTF-8.")
    return encoding
