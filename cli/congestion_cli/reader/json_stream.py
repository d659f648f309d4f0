"""Reads JSON of any size, by handing out the objects of its lists one at a time."""

import re
from collections.abc import Generator, Iterator
from typing import Any, TextIO

import ijson

from ..messages import Refusal
from .text import Allowance

DEEPEST = 8
# Python writes NaN, and sequences of records have a mark between them.
NOT_A_NUMBER = re.compile(r"(?<=[:,\[ ])-?(?:NaN|Infinity)(?=\s*[,\]}])")
# Its keys from the top, the object, and the members so far of those that it lies in.
Item = tuple[str, Any, list[dict[str, Any]]]


class JsonStream:
    def __init__(self, file: TextIO, name: str) -> None:
        self._file = file
        self._name = name
        self._record = Allowance(name, "a record")
        self._events = ijson.basic_parse(self, multiple_values=True)

    def read(self, size: int) -> bytes:
        """For ijson."""
        text = self._file.read(size)
        self._record.take(len(text), text.count(","))
        return NOT_A_NUMBER.sub("null", text).replace("\x1e", " ").replace("\ufeff", "").encode()

    def items(self) -> Iterator[Item]:
        """An object at the top comes last, without the lists that were handed out."""
        try:
            for count, (event, value) in enumerate(self._events):
                # A value that follows another is a line of a log, and needs no taking apart.
                value = self._whole(event, value) if count and event == "start_map" else (
                    yield from self._value(event, value, "", []))
                if isinstance(value, dict):
                    yield "", value, []
                self._record.renew()
        except (ijson.JSONError, ArithmeticError, ValueError) as error:
            raise Refusal(f"cannot read {self._name}: {' '.join(str(error).split())}") from error
        except RecursionError as error:
            raise Refusal(f"{self._name} is nested too deeply") from error

    def _whole(self, event: str, value: Any) -> Any:
        """Numbers become text."""
        if event == "start_map":
            return {key: self._whole(*next(self._events)) for _, key in self._until("end_map")}
        if event == "start_array":
            return [self._whole(*element) for element in self._until("end_array")]
        return str(value) if event == "number" else value

    def _until(self, end: str) -> Iterator[tuple[str, Any]]:
        return iter(self._events.__next__, (end, None))

    def _value(self, event: str, value: Any, path: str,
               above: list[dict[str, Any]]) -> Generator[Item, None, Any]:
        """Yields Items, and returns what is left of the value."""
        if event == "start_map" and len(above) < DEEPEST:
            members: dict[str, Any] = {}
            for _, key in self._until("end_map"):
                event, value = next(self._events)
                members[key] = yield from self._value(event, value, f"{path}.{key}".lstrip("."),
                                                      [*above, members])
            return members
        if event != "start_array":
            return self._whole(event, value)
        rest = []
        for element in self._until("end_array"):
            if element[0] == "start_map":
                yield path, self._whole(*element), above
                self._record.renew()
            else:
                rest.append(self._whole(*element))
        return rest or None
