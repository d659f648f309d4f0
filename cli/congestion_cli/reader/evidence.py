"""Scores a reading of a sample: the right id and time give short steps at plausible speeds."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .layout import STRETCH, TABLE
from .values import Point

EARTH_RADIUS = 6371009
TIE = 0.1  # costs that differ by less say nothing
FASTEST = 350  # metres a second, past which a step counts against a reading
NO_TIME = 3  # what it counts to move in no time: as much as a step twenty times as long


def median(numbers: Iterable[float]) -> float:
    return statistics.median(list(numbers) or [0])


def in_space(point: Point, in_degrees: bool) -> tuple[float, ...]:
    if not in_degrees:
        return point.x, point.y
    lon, lat = math.radians(point.x), math.radians(point.y)
    return tuple(EARTH_RADIUS * part for part in (
        math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)))


@dataclass
class Sample:
    """Fixes in the order that some time gives them."""

    rows: list[list[str]]
    places: list[tuple[float, ...]]
    seconds: Sequence[float] | None = None

    @cached_property
    def noise(self) -> float:
        extent = math.hypot(*(max(axis) - min(axis) for axis in zip(*self.places)))
        return min(10, extent / 1000) or 1

    def duration(self, step: tuple[int, int]) -> float:
        """Without a time, each step is taken to last a second."""
        return abs(self.seconds[step[1]] - self.seconds[step[0]]) if self.seconds else 1


class Reading:
    """The tracks that come of grouping a sample by some columns, and by file."""

    def __init__(self, sample: Sample, columns: list[int]) -> None:
        self.sample = sample
        self.columns = columns
        self.labels = list(zip(*([row[c] for row in sample.rows] for c in [TABLE, *columns])))
        latest: dict[tuple[str, ...], int] = {}
        self.steps: list[tuple[int, int]] = []
        for index, label in enumerate(self.labels):
            if label in latest:
                self.steps.append((latest[label], index))
            latest[label] = index
        self.tracks = len(latest)
        self.lengths = [math.dist(sample.places[a], sample.places[b]) for a, b in self.steps]
        self.length = sum(self.lengths)

    @cached_property
    def cost(self) -> float:
        """The mean logarithm of the steps, which a few wild fixes hardly change."""
        total = sum(math.log1p(length / self.sample.noise) for length in self.lengths)
        for step, length in zip(self.steps, self.lengths) if self.sample.seconds else []:
            duration = self.sample.duration(step)
            if length > FASTEST * duration:
                total += math.log(length / FASTEST / duration) if duration else NO_TIME
        return total / len(self.steps) if self.steps else 0

    @cached_property
    def usual_size(self) -> float:
        return median(Counter(self.labels).values())

    def switches(self, whole: "Reading") -> list[int]:
        """The steps of a coarser reading that this one cuts."""
        return [k for k, (a, b) in enumerate(whole.steps) if self.labels[a] != self.labels[b]]

    def seen_switches(self, whole: "Reading") -> list[int]:
        """Where the sample passes over rows, any step looks like a leap or a pause."""
        return whole.seen(self.switches(whole))

    def seen(self, steps: Iterable[int]) -> list[int]:
        rows = self.sample.rows
        return [k for k in steps if len({rows[end][STRETCH] for end in self.steps[k]}) == 1]

    def only_cuts(self, whole: "Reading") -> bool:
        """Each of its tracks is one unbroken piece of a track of `whole`."""
        return len(self.switches(whole)) == self.tracks - whole.tracks

    def only_relinks(self, whole: "Reading") -> bool:
        """It has nearly as many steps, so it has not shortened them by dropping the long ones."""
        return len(self.steps) > 0.9 * len(whole.steps)

    def is_needed_by(self, whole: "Reading") -> bool:
        """The tracks of `whole` are impossible, and this keeps apart what they mix."""
        if self.only_cuts(whole):
            return self.cuts_between_tracks(whole)
        gain = whole.cost - self.cost
        if gain > 1 and self.only_relinks(whole):
            return True
        is_shorter = gain > 1 or (gain > 0.2 and 2 * self.length < whole.length)
        # Where a few steps are wrong, it must mend them and not cut ten times as many. Where many
        # are, it may take more columns.
        few = max(0.02, whole.share(self.switches(whole)) / 10)
        faults = ((whole.turned_back, self.turned_back), (whole.too_fast, self.too_fast))
        return is_shorter and any(whole.share(before) > min(0.25, max(few, 2 * self.share(after)))
                                  for before, after in faults)

    def cuts_between_tracks(self, whole: "Reading") -> bool:
        cuts = self.seen_switches(whole)
        if whole.clock_goes_back_only_at(cuts):
            return True
        if not whole.are_leaps(cuts, 20):
            return False
        if not self.sample.seconds or 2 * len(set(cuts) & set(whole.too_fast)) > len(cuts):
            return True
        # A leap in a pause may be a journey that was not recorded, unless there is little else.
        return not whole.columns and whole.are_pauses(cuts) and 2 * self.length < whole.length

    def clock_goes_back_only_at(self, steps: list[int]) -> bool:
        """Mostly so. Only a time of day can, as it does not sort the sample."""
        seconds = self.sample.seconds
        back = self.seen(k for k, (a, b) in enumerate(self.steps)
                         if seconds and seconds[b] < seconds[a])
        return 2 * len(set(back) & set(steps)) > len(back)

    @cached_property
    def paces(self) -> list[float]:
        """For each step, the longer of those on either side of it."""
        into = {b: length for (_, b), length in zip(self.steps, self.lengths)}
        out_of = {a: length for (a, _), length in zip(self.steps, self.lengths)}
        return [max(into.get(a, 0), out_of.get(b, 0)) for a, b in self.steps]

    def are_leaps(self, steps: list[int], times: float) -> bool:
        """They are so many times as long as the steps beside them."""
        return median(self.lengths[k] / (self.paces[k] + self.sample.noise) for k in steps) > times

    def are_pauses(self, steps: list[int]) -> bool:
        """They take twice as long as the steps that take any time."""
        durations = list(map(self.sample.duration, self.steps))
        return median(durations[k] for k in steps) > 2 * median(filter(None, durations))

    def are_breaks(self, steps: list[int]) -> bool:
        return self.are_pauses(steps) or self.are_leaps(steps, 2)

    def harms(self, whole: "Reading") -> bool:
        """It scatters tracks, or chops them at ordinary steps, as a heading or a counter would."""
        cuts = self.switches(whole)
        is_fine = whole.share(cuts) > 0.1 or self.usual_size < 20
        return self.cost > whole.cost + 0.3 or self.length > 2 * whole.length or (
            len(cuts) > 2 and is_fine and not self.is_needed_by(whole)
            and not whole.are_breaks(cuts))

    def refines(self, other: "Reading") -> bool:
        return len(set(zip(self.labels, other.labels))) == self.tracks

    @cached_property
    def turned_back(self) -> list[int]:
        """The long steps that take back the one before."""
        place = self.sample.places
        before = {b: a for a, b in self.steps}
        return [k for k, ((a, b), length) in enumerate(zip(self.steps, self.lengths))
                if a in before and length > 30 * self.sample.noise
                and 2 * math.dist(place[before[a]], place[b])
                < length + math.dist(place[before[a]], place[a])]

    @cached_property
    def too_fast(self) -> list[int]:
        """Under a coarse clock, the fixes of one time share a tick."""
        if not (self.steps and (seconds := self.sample.seconds)):
            return []
        durations = list(map(self.sample.duration, self.steps))
        tick = min(filter(None, durations), default=0)
        ties = Counter(zip(self.labels, seconds))
        durations = [duration or tick / ties[self.labels[a], seconds[a]]
                     for duration, (a, _) in zip(durations, self.steps)]
        return [k for k, (length, duration) in enumerate(zip(self.lengths, durations))
                if length > 3 * self.sample.noise + FASTEST * duration]

    def share(self, steps: list[int]) -> float:
        return len(steps) / max(len(self.steps), 1)

    def looks_scrambled(self) -> bool:
        """Many steps are long, too fast for a road, and taken back by the next."""
        wild = sum(self.lengths[k] > 50 * self.sample.duration(self.steps[k])
                   for k in self.turned_back)
        return wild > 5 and 4 * wild > len(self.steps)
