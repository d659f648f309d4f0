"""Reads JSON of any size, by handing out the objects of its lists one at a time."""

import json
import re
from collections.abc import Iterator
from typing import Any, TextIO

from ..messages import Refusal
from .text import BLANK, MOST_CHARACTERS, too_long

DEEPEST = 8
FILLED = re.compile(f"[^{BLANK}]")
# Its keys from the top, the object, and the members so far of those that it lies in.
Item = tuple[str, Any, list[dict[str, Any]]]


def decoder() -> json.JSONDecoder:
    """Numbers stay as they were written."""
    return json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)


class JsonStream:
    def __init__(self, file: TextIO, name: str) -> None:
        self._file = file
        self._name = name
        self._decoder = decoder()
        self._text = ""
        self._at = 0

    def items(self) -> Iterator[Item]:
        """An object at the top comes last, without the lists that were handed out."""
        for count in range(1 << 62):
            if not self._peek():
                return
            # A value that follows another is a line of a log, and needs no taking apart.
            value = self._whole() if count and self._peek() == "{" else (
                yield from self._value("", []))
            if isinstance(value, dict):
                yield "", value, []

    def _read_more(self) -> bool:
        if len(self._text) - self._at > MOST_CHARACTERS:
            raise too_long(self._name, "a record")
        more = self._file.read(max(1 << 20, len(self._text) - self._at))
        self._text, self._at = self._text[self._at:] + more, 0
        return bool(more)

    def _peek(self) -> str:
        """The next character that is not blank, or nothing at the end."""
        while not (match := FILLED.search(self._text, self._at)):
            self._at = len(self._text)
            if not self._read_more():
                return ""
        self._at = match.start()
        return match[0]

    def _take(self, marks: str) -> str:
        mark = self._peek()
        if not mark or mark not in marks:
            raise Refusal(f'cannot read {self._name}: expected one of {marks} at '
                          f'"{self._text[self._at:self._at + 40]}"')
        self._at += 1
        return mark

    def _whole(self) -> Any:
        self._peek()
        while True:
            try:
                value, end = self._decoder.raw_decode(self._text, self._at)
                if end + 3 < len(self._text):  # or a number might go on
                    self._at = end
                    return value
                if not self._read_more():
                    value, self._at = self._decoder.raw_decode(self._text, self._at)
                    return value
            except RecursionError as error:
                raise Refusal(f"{self._name} is nested too deeply") from error
            except json.JSONDecodeError as error:
                if not self._read_more():
                    raise Refusal(f'cannot read {self._name}: {error.msg.removesuffix(" at")} at '
                                  f'"{error.doc[error.pos:error.pos + 40]}"') from error

    def _value(self, path: str, above: list[dict[str, Any]]) -> Any:
        """Yields Items, and returns what is left of the value."""
        if self._peek() == "{" and len(above) < DEEPEST:
            members: dict[str, Any] = {}
            self._take("{")
            while self._peek() != "}":
                key = str(self._whole())
                self._take(":")
                inner = f"{path}.{key}".lstrip(".")
                members[key] = yield from self._value(inner, [*above, members])
                if self._peek() != "}":
                    self._take(",")
            self._take("}")
            return members
        if len(self._text) - self._at < 1000:
            self._read_more()
        if not re.match(r"\[\s*\{", self._text[self._at:self._at + 1000]):
            return self._whole()
        while self._take("[,]") != "]":
            yield path, self._whole(), above
        return None
