"""Chooses the columns that tell tracks apart as coarsely as is plausible.

The data make a column an id only if the tracks are impossible without it. One that merely cuts a
plausible track needs a name that says so.
"""

import re

from ..messages import Refusal
from . import names, times
from .evidence import TIE, Reading, Sample
from .layout import Layout

MOST_COLUMNS = 3
NAMED = names.MOVER | names.TRIP | {""}  # the subjects of columns that are named like an id


def find(layout: Layout, sample: Sample, free: list[int]) -> Reading:
    """Adds one of the free columns after another, for as long as the data or the names ask."""
    labels = sorted((column for column in free if is_label(layout, column)),
                    key=lambda column: name_rank(layout, column))
    current = Reading(sample, [])
    for _ in range(MOST_COLUMNS):
        finer = [Reading(sample, [*current.columns, column])
                 for column in labels if column not in current.columns]
        # A row number would leave no steps at all.
        finer = [r for r in finer
                 if r.tracks == current.tracks or 20 * len(r.steps) >= len(sample.rows)
                 or (r.steps and last_subject(layout, r) in names.MOVER)]
        better = by_evidence(layout, current, finer) or by_name(layout, current, finer)
        if better is None:
            break
        current = better
    for column in current.columns[:-1]:  # a later one may have made it needless
        coarser = Reading(sample, [other for other in current.columns if other != column])
        if names.subject_of(layout.columns[column]) not in NAMED and (
                not current.is_needed_by(coarser)):
            current = coarser
    return current


def of_shapes(layout: Layout, taken: list[int]) -> list[int]:
    """Each row is a track whatever is chosen, so this only labels it."""
    free = [column for column in layout.own_columns()
            if column not in taken and layout.sample_of(column)]
    named = [column for subjects in ({""}, names.TRIP, names.MOVER) for column in free
             if names.subject_of(layout.columns[column]) in subjects]
    return (named + [c for c in free if len(set(layout.sample_of(c))) == len(layout.sample)])[:1]


def is_label(layout: Layout, column: int) -> bool:
    return (2 * len(layout.sample_of(column)) > len(layout.sample)
            and not layout.mostly(column, re.compile(r"-?\d+[.,]\d*[1-9]\d*").fullmatch)
            and not layout.mostly(column, times.has_clock)
            and (not names.has(layout.columns[column], names.MEASURE)
                 or names.has(layout.columns[column], names.ID)))


def name_rank(layout: Layout, column: int) -> tuple[bool, ...]:
    """Sorts the likeliest id first: one that is always filled in, and an id before a name."""
    name = layout.columns[column]
    subject = names.subject_of(name)
    return (len(layout.sample_of(column)) < 0.9 * len(layout.sample), subject not in names.MOVER,
            subject not in names.TRIP, subject in ("user", "callsign", "unit"),
            "name" in names.words_of(name), not name.lower().endswith("id"), subject != "")


def last_subject(layout: Layout, reading: Reading) -> str | None:
    return names.subject_of(layout.columns[reading.columns[-1]])


def ends_with_id(layout: Layout, reading: Reading) -> bool:
    return layout.columns[reading.columns[-1]].lower().endswith("id")


def by_evidence(layout: Layout, current: Reading, finer: list[Reading]) -> Reading | None:
    winners = [reading for reading in finer if reading.is_needed_by(current)]
    if not winners:
        return None
    best = min(winners, key=lambda reading: reading.cost)
    tied = [reading for reading in winners if not best.is_needed_by(reading)]
    named = [r for r in tied if last_subject(layout, r) in NAMED]
    if named:
        return named[0]
    coarsest = min(tied, key=lambda reading: reading.tracks)
    rivals = [r for r in tied if r.tracks < 2 * coarsest.tracks and not r.refines(coarsest)
              and r.cost < coarsest.cost + TIE / 10]
    if rivals and not ends_with_id(layout, coarsest):
        titles = " and ".join(layout.title(r.columns) for r in (coarsest, rivals[0]))
        raise Refusal(f"{layout.name}: {titles} give different tracks, which are as likely. "
                      "Choose the columns that tell tracks apart with --id.")
    return coarsest


def has_some_support(reading: Reading, current: Reading) -> bool:
    if reading.only_cuts(current):
        return current.are_breaks(reading.seen_switches(current))
    return reading.only_relinks(current) and 2 * reading.length < current.length


def by_name(layout: Layout, current: Reading, finer: list[Reading]) -> Reading | None:
    """One vehicle and one trip, or else any id that the data give some support."""
    have = {names.subject_of(layout.columns[column]) for column in current.columns}
    for reading in finer:
        subject = last_subject(layout, reading)
        if subject in names.TRIP:
            has_blanks = name_rank(layout, reading.columns[-1])[0]
            is_wanted = have.isdisjoint(names.TRIP) and not (have and has_blanks)
        elif subject in names.LINE and not reading.sample.seconds:
            is_wanted = not have
        else:
            is_wanted = not have and (subject in names.MOVER or ends_with_id(layout, reading) and (
                subject == "" or has_some_support(reading, current)))
        if is_wanted and not reading.harms(current):
            return reading
    return None


def doubt_of(layout: Layout, reading: Reading) -> str:
    """Words for why a reading that was not asked for may be wrong, or none."""
    for column in layout.own_columns():
        is_named_id = names.subject_of(layout.columns[column]) in names.MOVER
        if is_named_id and not reading.columns and is_label(layout, column) and (
                Reading(reading.sample, [column]).tracks > reading.tracks):
            return f"{layout.title([column])} is named like an id, but the data speak against it"
    return ""
