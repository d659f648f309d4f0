"""Scores a reading of a sample: the right id and time give short steps at plausible speeds."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from .values import Point

EARTH_RADIUS = 6371009
TIE = 0.1  # costs that differ by less say nothing
FASTEST = 350  # metres a second, past which a step counts against a reading
NO_TIME = 3  # what it counts to move in no time: as much as a step twenty times as long


def in_space(point: Point, in_degrees: bool) -> tuple[float, ...]:
    if not in_degrees:
        return point.x, point.y
    lon, lat = math.radians(point.x), math.radians(point.y)
    return tuple(EARTH_RADIUS * part for part in (
        math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)))


@dataclass
class Sample:
    """Fixes in the order that some time gives them."""

    rows: list[list[str]]  # the last field says which file
    places: list[tuple[float, ...]]
    seconds: Sequence[float] | None

    @cached_property
    def noise(self) -> float:
        extent = math.hypot(*(max(axis) - min(axis) for axis in zip(*self.places)))
        return min(10, extent / 1000) or 1

    def duration(self, step: tuple[int, int]) -> float:
        return abs(self.seconds[step[1]] - self.seconds[step[0]]) if self.seconds else 1


class Reading:
    """The tracks that come of grouping a sample by some columns, and by file."""

    def __init__(self, sample: Sample, columns: list[int]) -> None:
        self.sample = sample
        self.columns = columns
        self.labels = list(zip(*([row[c] for row in sample.rows] for c in [-1, *columns])))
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

    def switches(self, whole: "Reading") -> list[int]:
        """The steps of a coarser reading that this one cuts."""
        return [k for k, (a, b) in enumerate(whole.steps) if self.labels[a] != self.labels[b]]

    def only_cuts(self, whole: "Reading") -> bool:
        """Each of its tracks is one stretch of a track of `whole`."""
        return len(self.switches(whole)) == self.tracks - whole.tracks

    def is_needed_by(self, whole: "Reading") -> bool:
        """The tracks of `whole` are impossible, and this keeps apart what they mix."""
        if self.only_cuts(whole):
            # With a time, a leap may be a journey that was not recorded.
            is_mostly_leaps = 2 * self.length < whole.length
            return (is_mostly_leaps or not self.sample.seconds) and self.cuts_at_leaps(whole, 20)
        gain = whole.cost - self.cost
        is_shorter = gain > 1 or (gain > 0.2 and 2 * self.length < whole.length)
        # Where a few steps are wrong, it must mend them. Where many are, it may take more columns.
        shares = ((whole.share_turned_back, self.share_turned_back),
                  (whole.share_too_fast, self.share_too_fast))
        return is_shorter and any(before > min(0.25, max(0.02, 2 * after))
                                  for before, after in shares)

    def cuts_at_leaps(self, whole: "Reading", times: float) -> bool:
        """The steps that it cuts are so many times as long as those that move at all."""
        switches = [whole.lengths[k] for k in self.switches(whole)]
        usual = statistics.median([length for length in whole.lengths if length] or [0])
        return bool(switches) and statistics.median(switches) > times * (usual + self.sample.noise)

    def cuts_at_breaks(self, whole: "Reading") -> bool:
        """The steps that it cuts are twice as long as usual, or take twice as long."""
        durations = list(map(self.sample.duration, whole.steps))
        switches = [durations[k] for k in self.switches(whole)]
        return self.cuts_at_leaps(whole, 2) or (
            bool(switches) and statistics.median(switches) > 2 * statistics.median(durations))

    def harms(self, whole: "Reading") -> bool:
        """It scatters tracks, or chops them at ordinary steps, as a heading or a counter would."""
        switches = len(self.switches(whole))
        is_fine = (10 * switches > len(whole.steps)
                   or statistics.median(Counter(self.labels).values()) < 20)
        return self.cost > whole.cost + 0.3 or (
            switches > 2 and is_fine and not self.is_needed_by(whole)
            and not self.cuts_at_breaks(whole))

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
    def share_turned_back(self) -> float:
        return len(self.turned_back) / max(len(self.steps), 1)

    @cached_property
    def share_too_fast(self) -> float:
        """Under a coarse clock, the fixes of one time share a tick."""
        if not (self.steps and (seconds := self.sample.seconds)):
            return 0
        durations = list(map(self.sample.duration, self.steps))
        tick = min(filter(None, durations), default=0)
        ties = Counter(zip(self.labels, seconds))
        durations = [duration or tick / ties[self.labels[a], seconds[a]]
                     for duration, (a, _) in zip(durations, self.steps)]
        return statistics.mean(length > 3 * self.sample.noise + FASTEST * duration
                               for length, duration in zip(self.lengths, durations))

    def looks_scrambled(self) -> bool:
        """Many steps are long, too fast for a road, and taken back by the next."""
        wild = sum(not self.sample.seconds
                   or self.lengths[k] > 50 * self.sample.duration(self.steps[k])
                   for k in self.turned_back)
        return wild > 5 and 4 * wild > len(self.steps)
