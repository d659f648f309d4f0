"""Reads a layout whose rows are fixes."""

import re
import shlex
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator

from ..messages import Refusal, progress_bar
from ..sink import Sink
from . import choice, ids, names, position, times, values
from .context import Context
from .layout import TABLE, Layout
from .position import Position
from .table import PART, TRACK, Table
from .values import WGS84, Point

FOOT = 0.3048


class FixReader:
    def __init__(self, layout: Layout, place: Position, read: Callable[[list[str]], Point | None],
                 context: Context) -> None:
        self._layout = layout
        self._context = context
        self._place = place
        self._read_point = read
        self._srid, self._srid_words = position.find_srid(layout, place, context.overrides)
        own = next(filter(None, map(read, layout.sample)), Point(0, 0))
        in_degrees = (own.srid or self._srid) == WGS84
        self._choice = choice.Chooser(layout, place, in_degrees, context.overrides).choose()
        self._time, self._id = self._choice.time, self._choice.id
        self._format = self._find_time_format() if self._time else None
        self._uses_m = own.m is not None and not self._time and context.overrides.time != "none"
        # The tracks of GPX and its kin have an order of their own, in which a fix may lack a time.
        self._is_listed = bool(layout.given(TRACK)) and self._id == layout.given(TRACK)
        self._lists_several = self._is_listed and len(
            {row[self._id[0]] for row in layout.sample if row[TABLE] == "0"}) > 1
        if not (layout.traits.has_order or self._time or self._choice.sequence
                or context.overrides.time == "none"):
            raise Refusal(f"{layout.name} has no time or sequence, and its format does not keep "
                          "the order of its points. Name a column with --time.")
        heights = [c for c in layout.own_columns() if names.has(layout.columns[c], names.HEIGHT)
                   and layout.mostly(c, values.is_number)]
        self._height = min(heights, key=lambda c: len(layout.columns[c]), default=None)
        self._has_bare_heights = own.z is not None and self._height is None
        self._latest_clock: dict[int, float] = {}
        self._sizes: dict[int, int] = defaultdict(int)  # of the tracks

    def _find_time_format(self) -> times.TimeFormat:
        layout, dates = self._layout, self._context.overrides.dates

        def texts() -> Iterator[str]:
            return (choice.time_text(fields, self._time, dates) for table in layout.tables
                    for _, fields in table.rows())

        sample = [text for row in layout.sample
                  if (text := choice.time_text(row, self._time, dates))]
        times.refuse_unknown_zones(sample, layout.name)
        found = times.find_format(sample, texts, dates, layout.name, layout.title(self._time))
        if all(found.read(text) is None for text in sample):
            raise Refusal(f"{layout.name}: {layout.title(self._time)} holds no times that can be "
                          "read, such as 2025-03-04 08:00:00. It begins with "
                          f'"{"".join(sample[:1])}". Check --time and --dates, or give --time none '
                          "for the file's order.")
        return found

    def _describe(self) -> None:
        layout = self._layout
        id = "by its tracks" if self._is_listed else (
            layout.title(self._id) or "none, so a file is one track")
        time = layout.title(self._time) or ("M" if self._uses_m else "none")
        if self._format and self._format.words:
            time += f", as {self._format.words}"
        if self._time[1:] and layout.mostly(self._time[0], re.compile(r"\d{6}").fullmatch):
            time += "" if self._context.overrides.dates else ", year first (--dates says otherwise)"
        if self._choice.sequence or not (self._format or self._uses_m):
            time += f", in the order of {layout.title(self._choice.sequence) or 'the file'}"
        self._context.say(layout.name,
                          f"id {id}; time {time}; {self._place.words}{self._srid_words}.")

    def _voice_doubts(self) -> None:
        layout, reading = self._layout, self._choice.reading

        def doubt(words: str, settled_by: list[str]) -> None:
            flags = (f"--{flag} " + shlex.quote(",".join(layout.columns[c] for c in own) or "none")
                     for flag, own in (("id", self._id), ("time", self._time)))
            self._context.doubt(f"{layout.name}: {words}. It was read as with {' '.join(flags)}, "
                                f"and has: {layout.listing()}.", settled_by)

        if not self._uses_m and reading.looks_scrambled():
            doubt("the tracks look SCRAMBLED, as they keep leaping to and fro. Several may be "
                  "mixed, or the time may be wrong", [])
        elif len(self._sizes) > 5 and statistics.median(self._sizes.values()) <= 2:
            doubt("most tracks have only a fix or two", ["id"])
        elif words := ids.doubt_of(layout, reading):
            doubt(words, ["id"])

    def _runs_on(self) -> bool:
        """A vehicle's track runs on through files of one layout. Trip numbers may start again."""
        subjects = {names.subject_of(self._layout.columns[column]) for column in self._id}
        return bool(self._format and self._format.has_dates and subjects - {"", *names.TRIP})

    def read_into(self, sink: Sink) -> None:
        layout = self._layout
        self._describe()
        sink.has_bare_heights |= self._has_bare_heights
        used = self._place.columns + (self._time if self._format and self._format.has_clock else [])
        others = sink.others(layout.columns_but(used))
        keys: dict[str, int] = {}
        for table in layout.tables:
            if not self._runs_on():
                keys = {}
            self._read_table(table, keys, others, sink)
        if not self._is_listed:
            self._voice_doubts()

    def _read_table(self, table: Table, keys: dict[str, int], others: Callable[[list[str]], str],
                    sink: Sink) -> None:
        width, part = len(table.columns), self._layout.given(PART)
        height = self._height if sink.keeps_columns else None
        in_feet = height is not None and re.search(r"(?i)feet|(\b|_)ft\b", table.columns[height])
        unit = FOOT if in_feet else 1
        for line, written in progress_bar("Converted", "rows", table.size, over=table.rows()):
            fields = written if len(written) == width else written + [""] * (width - len(written))
            id = "/".join([fields[column] for column in self._id])
            try:
                if len(written) != width:
                    table.check_width(written)
                if self._id and not id.strip("/"):
                    raise ValueError("no id")
                if line == table.unfinished_line:
                    self._refuse_if_cut(fields, id in keys)
                point = self._read_point(fields)
                if point is None:
                    text = " ".join(fields[column] for column in self._place.columns).strip()
                    raise ValueError(f'no position in "{text[:60]}"' if text else "no position")
                if id not in keys:
                    keys[id] = sink.add_track(table.name, self._name(id))
                seconds, order = self._when(fields, keys[id])
            except ValueError as problem:
                sink.leave_out(table.name, line, self._name(id), str(problem), others(fields))
                continue
            self._sizes[keys[id]] += 1
            if self._uses_m:
                seconds = order = point.m
            z = point.z if height is None else values.number(fields[height])
            sink.add_fix(keys[id], int(fields[part[0]]) if part else 0, line,
                         point.srid or self._srid, point.x, point.y,
                         None if z is None else z * unit, seconds,
                         None if self._is_listed else order, others(fields))

    def _name(self, id: str) -> str:
        if not self._is_listed:
            return id
        number, _, name = id.partition(" ")
        return name or (f"track {int(number) + 1}" if self._lists_several or number != "0" else "")

    def _refuse_if_cut(self, fields: list[str], is_known_id: bool) -> None:
        """A last line that has no end, and whose last field is shorter than all others."""
        last = len(self._layout.columns) - 1
        lengths = set(map(len, self._layout.sample_of(last)[:-1]))
        matters = last in self._place.columns + self._time or (last in self._id and not is_known_id)
        # Where lengths vary, the writer leaves off zeros, and three decimals are a fair position.
        is_plausible = len(lengths) > 1 and re.search(r"[.,]\d{3}", fields[last])
        if matters and len(fields[last]) < min(lengths, default=0) and not is_plausible:
            raise ValueError(f'the file seems to be cut short, at "{fields[last]}"')

    def _when(self, fields: list[str], track: int) -> tuple[float | None, float | None]:
        """The fix's time and its place in the order. Raises ValueError for what cannot be read."""
        seconds = order = None
        if self._format:
            text = fields[self._time[0]] if len(self._time) == 1 else choice.time_text(
                fields, self._time, self._context.overrides.dates)
            order = self._format.read(text)
            if text and order is None:
                raise ValueError(f'no time in "{text[:60]}"')
            if order is not None and not self._format.has_dates:
                order = times.on_nearest_day(self._latest_clock.get(track, order), order)
                self._latest_clock[track] = order
            seconds = order if self._format.has_clock else None
        if self._choice.sequence:
            step = values.number(fields[self._choice.sequence[0]])
            if step is None:
                raise ValueError("no number in the sequence")
            order = (order or 0) * 1e4 + step  # by the date first, if there is one
        return seconds, order
