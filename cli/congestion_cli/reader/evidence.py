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

    def beats(self, whole: "Reading") -> bool:
        """The data alone say that `whole` mixes tracks which this keeps apart."""
        gain = whole.cost - self.cost
        is_halved = 2 * self.length < whole.length
        if gain > 1 or (gain > 0.2 and is_halved):
            return True
        # With a time, a leap may be a journey that was not recorded.
        return self.only_cuts(whole) and (
            is_halved or not self.sample.seconds and self.cuts_at_breaks(whole, times=20))

    def cuts_at_breaks(self, whole: "Reading", times: float = 2) -> bool:
        """The steps that it cuts are so many times as long as usual, or take that much longer."""
        switches = self.switches(whole)
        lengths = [length + self.sample.noise for length in whole.lengths]
        return bool(switches) and any(
            statistics.median(sizes[k] for k in switches) > times * statistics.median(sizes)
            for sizes in (lengths, list(map(self.sample.duration, whole.steps))))

    def harms(self, whole: "Reading") -> bool:
        """It scatters tracks, or chops them at ordinary steps, as a heading or a counter would."""
        switches = len(self.switches(whole))
        is_fine = (10 * switches > len(whole.steps)
                   or statistics.median(Counter(self.labels).values()) < 20)
        return self.cost > whole.cost + 0.3 or (
            switches > 2 and is_fine and not self.beats(whole) and not self.cuts_at_breaks(whole))

    def refines(self, other: "Reading") -> bool:
        return len(set(zip(self.labels, other.labels))) == self.tracks

    def looks_scrambled(self) -> bool:
        """Many steps are long, too fast for a road, and taken back by the next."""
        place = self.sample.places
        before = {b: a for a, b in self.steps}
        wild = 0
        for (a, b), length in zip(self.steps, self.lengths):
            if a in before and length > 30 * self.sample.noise and (
                    not self.sample.seconds or length > 50 * self.sample.duration((a, b))):
                way = length + math.dist(place[before[a]], place[a])
                wild += 2 * math.dist(place[before[a]], place[b]) < way
        return wild > 5 and 4 * wild > len(self.steps)
