"""Chooses the time by the evidence, each with the id that suits it. Names break ties."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from ..messages import Refusal
from . import ids, names, times, values
from .context import Overrides
from .evidence import TIE, Reading, Sample, in_space
from .layout import Layout, field
from .position import Position
from .table import TRACK

DECISIVE = 10  # what the costs of all steps together must differ by


@dataclass(frozen=True)
class Choice:
    time: list[int]  # none, one, or a date and a time of day
    format: times.TimeFormat  # as far as the sample shows
    sequence: list[int]  # gives the order, where no time of day does
    reading: Reading

    @property
    def id(self) -> list[int]:
        return self.reading.columns


def time_text(fields: list[str], columns: list[int], dates: str) -> str:
    texts = [field(fields, column) for column in columns]
    return times.joined(texts[0], texts[1], dates) if len(texts) == 2 else " ".join(texts)


class Chooser:
    def __init__(self, layout: Layout, position: Position, in_degrees: bool,
                 overrides: Overrides) -> None:
        self._layout = layout
        self._overrides = overrides
        self._free = [column for column in layout.own_columns() if column not in position.columns]
        self._given_id = layout.find(overrides, "id")
        if self._given_id is None and layout.given(TRACK):
            self._given_id = layout.given(TRACK)
        self._position = position
        self._in_degrees = in_degrees
        self._fixes = self._sampled_fixes()

    def _sampled_fixes(self) -> list[tuple[list[str], tuple[float, ...]]]:
        read = self._position.read
        points = [(row, point) for row in self._layout.sample if read and (point := read(row))]
        return [(row, in_space(point, self._in_degrees)) for row, point in points
                if not self._in_degrees or ((point.x or point.y) and abs(point.y) <= 90)]

    def choose(self) -> Choice:
        choice = self._by_time()

        def time_of(fields: list[str]) -> float | None:
            return choice.format.read(time_text(fields, choice.time, self._overrides.dates))

        if choice.time and choice.format.has_dates and self._layout.show_overlaps(time_of):
            self._fixes = self._sampled_fixes()
            return self._under(choice.time)
        return choice

    def _by_time(self) -> Choice:
        given = self._layout.find(self._overrides, "time")
        if given is not None:
            return self._under(given)
        # A plain number is a time only if the order that it gives is no worse than the file's.
        as_written = Sample([row for row, _ in self._fixes], [place for _, place in self._fixes])
        choices = [choice for choice in map(self._under, self._time_candidates())
                   if not (self._is_plain_number(choice.time)
                           and is_decisive(Reading(as_written, choice.id), choice.reading))]
        if not choices:
            dates = [c for c in self._free if self._layout.mostly(c, times.has_date)]
            untimed, dated = self._under([]), self._under(dates[:1])
            return untimed if is_decisive(untimed.reading, dated.reading) else dated
        # The steps that a time leaves out cost nothing, so that is weighed first.
        most_fixes = max(len(choice.reading.sample.rows) for choice in choices)
        choices = [c for c in choices if len(c.reading.sample.rows) >= 0.9 * most_fixes]
        choices = [choice for choice in choices if not any(
            needs_more_tracks(choice.reading, other.reading) for other in choices)]
        best = min((choice.reading for choice in choices), key=lambda reading: reading.cost)
        tied = [choice for choice in choices if not is_decisive(best, choice.reading)]
        merit = max(map(self._time_merit, tied))
        tied = [choice for choice in tied if self._time_merit(choice) == merit]
        if any(steps_of(choice) != steps_of(tied[0]) for choice in tied[1:]):
            titles = " and ".join(self._layout.title(choice.time) for choice in tied)
            raise Refusal(f"{self._layout.name}: {titles} put the rows in different orders. Choose "
                          "the time of the fix with --time.")
        return tied[0]

    def _time_candidates(self) -> Iterator[list[int]]:
        layout = self._layout
        if layout.given(TRACK):
            yield from [layout.given("time")] if layout.given("time") else []
            return

        def is_digits(column: int, word: str, pattern: str) -> bool:
            return word in names.words_of(layout.columns[column]) and layout.mostly(
                column, re.compile(pattern).fullmatch)

        dated = {c for c in self._free if layout.mostly(c, times.has_date)}
        clocked = {c for c in self._free if layout.mostly(c, times.has_clock)}
        dates = [c for c in self._free if c in dated - clocked or is_digits(c, "date", r"\d{5,6}")]
        clocks = [c for c in self._free if c not in dates and (
            c in clocked - dated or dates and is_digits(c, "time", r"\d{1,6}(\.\d+)?"))]
        # Beside a column of minutes, one of seconds is only a part of the time.
        words = {c: " ".join(names.words_of(layout.columns[c])) for c in self._free}
        parts = [c for c in words if words[c].startswith("sec")
                 and not names.MINUTES.isdisjoint(words.values())]
        whole = [c for c in self._free if c not in dates + clocks + parts
                 and times.could_be_time(layout.columns[c], layout.some_of(c))]
        found = [[c] for c in whole] + [[date, clock] for date in dates for clock in clocks]
        yield from (found + [[clock] for clock in clocks if not dates])[:12]

    def _is_plain_number(self, columns: list[int]) -> bool:
        return len(columns) == 1 and self._layout.mostly(columns[0], values.is_number) and (
            not self._layout.mostly(columns[0], times.is_unix_time))

    def _time_merit(self, choice: Choice) -> tuple[bool, ...]:
        layout, first = self._layout, choice.time[0]
        name = " ".join(layout.columns[column] for column in choice.time)
        has_date = len(choice.time) > 1 or layout.mostly(first, times.has_date)
        return (has_date or layout.mostly(first, times.is_unix_time),
                not names.has(name, names.NOT_OF_THE_FIX), names.has(name, names.OF_THE_FIX),
                repeats_with_position(choice.reading), has_date, names.has(name, names.TIME))

    def _under(self, time: list[int]) -> Choice:
        """The best reading with these columns as the time."""
        dates = self._overrides.dates
        texts = [time_text(row, time, dates) for row, _ in self._fixes]
        filled = list(filter(None, texts))
        formats = [times.find_format(filled, list, order, "", self._layout.title(time))
                   for order in ([dates] if dates else ["dmy", "mdy"])]
        format = min(formats, key=lambda format: list(map(format.read, texts[::20])).count(None))
        moments = list(map(format.read, texts)) if time else [0.0] * len(texts)
        sequence = [] if time and format.has_clock else [
            c for c in self._free if names.has(self._layout.columns[c], names.SEQUENCE)
            and self._layout.mostly(c, values.is_number)][:1]
        fixes = [(moment, row, place) for moment, (row, place) in zip(moments, self._fixes)
                 if moment is not None]
        if format.has_dates or not time:
            fixes.sort(key=lambda fix: (fix[0], *(values.number(fix[1][c]) or 0 for c in sequence)))
        seconds = [moment for moment, _, _ in fixes] if time and format.has_clock else None
        if seconds and not format.has_dates:
            seconds = list(accumulate(seconds, times.on_nearest_day))
        sample = Sample([row for _, row, _ in fixes], [place for _, _, place in fixes], seconds)
        if self._given_id is not None or not fixes:
            return Choice(time, format, sequence, Reading(sample, self._given_id or []))
        free = [column for column in self._free if column not in time + sequence]
        return Choice(time, format, sequence, ids.find(self._layout, sample, free))


def is_decisive(better: Reading, worse: Reading) -> bool:
    if not better.sample.seconds:  # compare the order alone
        worse = Reading(Sample(worse.sample.rows, worse.sample.places), worse.columns)
    gain = worse.cost - better.cost
    return gain > TIE and gain * len(worse.steps) > DECISIVE


def needs_more_tracks(finer: Reading, other: Reading) -> bool:
    """More tracks can hide a wrong time. It is then no better under its own id, and else worse."""
    return (finer.tracks > other.tracks
            and not is_decisive(finer, Reading(other.sample, finer.columns))
            and is_decisive(other, Reading(finer.sample, other.columns)))


def repeats_with_position(reading: Reading) -> bool:
    """The time of a fix stays with a position that a feed repeats. That of the feed goes on."""
    ties = [length == 0 for step, length in zip(reading.steps, reading.lengths)
            if reading.sample.duration(step) == 0]
    return bool(ties) and all(ties)


def steps_of(choice: Choice) -> set[tuple[tuple[float, ...], ...]]:
    places = choice.reading.sample.places
    return {(places[a], places[b]) for a, b in choice.reading.steps if places[a] != places[b]}
