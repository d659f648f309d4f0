"""Reads a table whose rows are fixes, or whole tracks."""

import math
import re
from collections.abc import Iterator
from itertools import islice

from . import columns, times, values
from .overrides import NoTracks, Overrides, Refusal
from .sink import Sink
from .table import Table

WGS84 = 4326


def read_table(table: Table, overrides: Overrides, sink: Sink) -> None:
    if not table.sample:
        raise NoTracks(f"{table.name} holds no tracks: it has no rows")
    position = columns.find_position(table, overrides)
    if len(position) == 1 and not table.mostly(position[0], values.point):
        read_shapes(table, position[0], overrides, sink)
    else:
        FixReader(table, position, overrides).read_into(sink)


def find_srid(table: Table, position: list[int], overrides: Overrides) -> tuple[int, str]:
    """The SRID of rows that give none, and words for it."""
    srid = table.srid if overrides.srid is None else overrides.srid
    texts = [text for column in position for text in table.sample_of(column)[:200]]
    if srid is not None:
        return srid, f" in SRID {srid}" if srid else " in the plane"
    if len(position) == 2 and any(columns.is_angle(table.columns[column]) for column in position):
        return WGS84, " in degrees"
    if any(re.match("SRID=|0", text) and values.is_geometry(text) for text in texts):
        return 0, ""
    numbers = [number.replace(",", ".") for text in texts for number in re.findall(
        r"\d+(?:[.,]\d+)?" if len(position) == 2 else r"\d+(?:\.\d+)?", text[:500])]
    # Degrees that are of any use for a track have several decimals.
    if (sum(float(number) <= 360 for number in numbers) > 0.6 * len(numbers)
            and any(len(number.partition(".")[2]) >= 4 for number in numbers)):
        return WGS84, ", taken as degrees (SRID=0 keeps them in the plane)"
    return 0, " in the plane, taken as metres (SRID= says otherwise)"


def describe_position(table: Table, position: list[int]) -> str:
    if len(position) == 2:
        return f"X {table.title(position[:1])}, Y {table.title(position[1:])}"
    return "its geometry" if table.is_layer else f"geometry {table.title(position)}"


def read_shapes(table: Table, column: int, overrides: Overrides, sink: Sink) -> None:
    id_columns = (table.find("ID", overrides.id) if overrides.id
                  else columns.find_name_of_shapes(table, [column]))
    srid, srid_words = find_srid(table, [column], overrides)
    sink.say(table.name, f"each row is a track; id {table.title(id_columns) or 'by row'}; "
                         f"{describe_position(table, [column])}{srid_words}.")
    for line, fields in table.rows():
        fields = fields + [""] * (len(table.columns) - len(fields))
        id = "/".join(fields[column] for column in id_columns) or f"row {line}"
        if fields[column]:
            track = sink.add_track(table.name, id, srid, as_written=not table.is_layer)
            sink.add_shape(track, line, fields[column])
        else:
            sink.leave_out(table.name, line, id, "no geometry")


class FixReader:
    def __init__(self, table: Table, position: list[int], overrides: Overrides) -> None:
        self._table = table
        self._position = position
        self._scale = 1e7 if re.search("e7$", table.columns[position[0]], re.IGNORECASE) else 1
        self._srid, self._srid_words = find_srid(table, position, overrides)
        self._refuse_unclear_commas()
        self._time = columns.find_time(table, overrides, position)
        self._format = self._find_time_format(overrides.dates) if self._time else None
        self._sequence = [] if self._format and self._format.has_clock else (
            columns.find_sequence(table))
        self._id = table.find("ID", overrides.id) if overrides.id else columns.find_id_of_fixes(
            table, position + self._time + self._sequence, self._sample_in_order)
        self._latest_clock: dict[str, float] = {}

    def _refuse_unclear_commas(self) -> None:
        for column in self._position if self._srid != WGS84 else []:
            sample = self._table.sample_of(column)
            if sample and all(map(values.may_hold_thousands, sample)):
                raise Refusal(f"{self._table.name}: the comma in {sample[0]} may mark thousands or "
                              "decimals. Save the numbers without marks for thousands, and with a "
                              "decimal point; for degrees, give SRID=4326.")

    def _find_time_format(self, dates: str) -> times.TimeFormat:
        table = self._table

        def texts() -> Iterator[str]:
            return (self._time_text(fields) for _, fields in table.rows()
                    if len(fields) > max(self._time))

        sample = [text for text in map(self._time_text, table.sample) if text]
        found = times.find_format(sample, texts, dates, table.name)
        if all(found.read(text) is None for text in sample):
            raise Refusal(f"{table.name}: {table.title(self._time)} holds no times that can be "
                          "read, such as 2025-03-04 08:00:00. It begins with "
                          f'"{"".join(sample[:1])}". Check TIME= and DATES=, or give TIME=none '
                          "for the file's order.")
        return found

    def _time_text(self, fields: list[str]) -> str:
        if len(self._time) == 1:
            return fields[self._time[0]]
        parts = [fields[column] for column in self._time]
        return " ".join(parts) if all(parts) else ""

    def _place(self, fields: list[str]) -> tuple[float, float, int | None] | None:
        if len(self._position) == 1:
            point = values.point(fields[self._position[0]])
            return point if point and math.isfinite(point[0] + point[1]) else None
        x, y = (values.coordinate(fields[column]) for column in self._position)
        return None if x is None or y is None else (x / self._scale, y / self._scale, None)

    def _sample_in_order(self) -> list[tuple[list[str], float, float]]:
        sample = self._table.sample
        if self._format and self._format.has_dates:
            read = self._format.read
            sample = sorted(sample, key=lambda fields: read(self._time_text(fields)) or 0)
        return [(fields, *place[:2]) for fields in sample if (place := self._place(fields))]

    def _describe(self) -> str:
        table = self._table
        id = table.title(self._id) or "none, so all is one track"
        time = table.title(self._time) or "none"
        if self._format and self._format.words:
            time += f", as {self._format.words}"
        if self._sequence or not self._format:
            time += f", in the order of {table.title(self._sequence) or 'the file'}"
        return (f"id {id}; time {time}; "
                f"{describe_position(table, self._position)}{self._srid_words}.")

    def _keys(self, sink: Sink) -> dict[str, int]:
        """A vehicle's track runs on through files of one layout. Trip numbers may start again."""
        table = self._table
        if not (self._format and self._format.has_dates
                and any(columns.subject_of(table.columns[column]) not in {"", *columns.TRIP}
                        for column in self._id)):
            return {}
        if tuple(table.columns) in sink.keys_by_layout:
            sink.say(table.name, "its tracks continue those of earlier files with these columns.")
        return sink.keys_by_layout.setdefault(tuple(table.columns), {})

    def read_into(self, sink: Sink) -> None:
        table = self._table
        sink.say(table.name, self._describe())
        keys = self._keys(sink)
        width = len(table.columns)
        # Some programs leave off empty fields at the end. Elsewhere, a short row was cut short.
        is_ragged = sum(len(fields) < width for _, fields in islice(table.rows(), 200)) > 5
        for line, fields in table.rows():
            count = len(fields)
            if count < width:
                fields = fields + [""] * (width - count)
            id = "/".join([fields[column] for column in self._id])
            try:
                if count != width and (any(fields[width:]) or (count < width and not is_ragged)):
                    raise ValueError(f"{count} fields, where the header has {width}")
                if self._id and not id.strip("/"):
                    raise ValueError("no id")
                place = self._place(fields)
                if place is None:
                    text = " ".join(fields[column] for column in self._position).strip()
                    raise ValueError(f'no position in "{text[:60]}"' if text else "no position")
                seconds, order = self._when(fields, id)
            except ValueError as problem:
                sink.leave_out(table.name, line, id, str(problem))
                continue
            if id not in keys:
                keys[id] = sink.add_track(table.name, id, place[2] or self._srid)
            sink.add_fix(keys[id], line, place[0], place[1], seconds, order)

    def _when(self, fields: list[str], id: str) -> tuple[float | None, float | None]:
        """The fix's time and its place in the order. Raises ValueError for what cannot be read."""
        seconds = order = None
        if self._format:
            text = self._time_text(fields)
            order = self._format.read(text)
            if text and order is None:
                raise ValueError(f'no time in "{text[:60]}"')
            if order is not None and not self._format.has_dates:
                # The day is the one that keeps the clock nearest to where it was.
                order += times.DAY * round((self._latest_clock.get(id, order) - order) / times.DAY)
                self._latest_clock[id] = order
            seconds = order if self._format.has_clock else None
        if self._sequence:
            step = values.number(fields[self._sequence[0]])
            if step is None:
                raise ValueError("no number in the sequence")
            order = (order or 0) * 1e4 + step  # by the date first, if there is one
        return seconds, order
