"""Chooses the time by the evidence, each with the id that suits it. Names break ties."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..messages import Refusal
from . import ids, names, times, values
from .context import Overrides
from .evidence import TIE, Reading, Sample, in_space
from .position import Position
from .table import TRACK, Layout

DECISIVE = 10  # what the costs of all steps together must differ by


@dataclass(frozen=True)
class Choice:
    time: list[int]  # none, one, or a date and a time of day
    sequence: list[int]  # gives the order, where no time of day does
    reading: Reading

    @property
    def id(self) -> list[int]:
        return self.reading.columns


def time_text(fields: list[str], columns: list[int], dates: str) -> str:
    if len(columns) == 2:
        return times.joined(fields[columns[0]], fields[columns[1]], dates)
    return " ".join(fields[column] for column in columns)


class Chooser:
    def __init__(self, layout: Layout, position: Position, in_degrees: bool,
                 overrides: Overrides) -> None:
        self._layout = layout
        self._overrides = overrides
        self._free = [column for column in layout.own_columns() if column not in position.columns]
        self._given_id = layout.find(overrides, "id")
        if self._given_id is None and layout.given(TRACK):
            self._given_id = layout.given(TRACK)
        points = [(row, point) for row in layout.sample
                  if position.read and (point := position.read(row))]
        self._fixes = [(row, in_space(point, in_degrees)) for row, point in points
                       if not in_degrees or ((point.x or point.y) and abs(point.y) <= 90)]

    def choose(self) -> Choice:
        given = self._layout.find(self._overrides, "time")
        if given is not None:
            return self._under(given)
        untimed = self._under([])
        # A plain number is a time only if the order that it gives is no worse than the file's.
        choices = [choice for choice in map(self._under, self._time_candidates())
                   if not self._is_plain_number(choice.time) or not is_decisive(untimed, choice)]
        if not choices:
            dates = [c for c in self._free if self._layout.mostly(c, times.has_date)]
            dated = self._under(dates[:1])
            return untimed if is_decisive(untimed, dated) else dated
        # The steps that a time leaves out cost nothing, so that is weighed first.
        most_fixes = max(len(choice.reading.sample.rows) for choice in choices)
        choices = [c for c in choices if len(c.reading.sample.rows) >= 0.9 * most_fixes]
        best = min(choices, key=lambda choice: choice.reading.cost)
        tied = [choice for choice in choices if not is_decisive(best, choice)]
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
        whole = [c for c in self._free if c not in dates + clocks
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
        sample = Sample([row for _, row, _ in fixes], [place for _, _, place in fixes], seconds)
        if self._given_id is not None or not fixes:
            return Choice(time, sequence, Reading(sample, self._given_id or []))
        free = [column for column in self._free if column not in time + sequence]
        return Choice(time, sequence, ids.find(self._layout, sample, free))


def is_decisive(better: Choice, worse: Choice) -> bool:
    gain = worse.reading.cost - better.reading.cost
    if not better.reading.sample.seconds:  # compare the order alone
        gain = untimed_cost(worse.reading) - better.reading.cost
    return gain > TIE and gain * len(worse.reading.steps) > DECISIVE


def repeats_with_position(reading: Reading) -> bool:
    """The time of a fix stays with a position that a feed repeats. That of the feed goes on."""
    ties = [length == 0 for step, length in zip(reading.steps, reading.lengths)
            if reading.sample.duration(step) == 0]
    return bool(ties) and all(ties)


def untimed_cost(reading: Reading) -> float:
    return Reading(Sample(reading.sample.rows, reading.sample.places, None), reading.columns).cost


def steps_of(choice: Choice) -> set[tuple[tuple[float, ...], ...]]:
    places = choice.reading.sample.places
    return {(places[a], places[b]) for a, b in choice.reading.steps if places[a] != places[b]}
