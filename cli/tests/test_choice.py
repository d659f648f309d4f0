"""The reader finds id and time, and says so when it is in doubt."""

import datetime
import math
import random
import re
from collections import namedtuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from congestion_cli.messages import Refusal

START = 1749888000
Truth = namedtuple("Truth", "mover i t lon lat noise")


def written(seconds):
    return str(datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=seconds))


# Three movers, 5 km apart, each go 100 m a minute along a bend. They report in turn.
DICE = random.Random(1)
FLEET = [Truth(mover, i, START + 60 * i, round(10 + 0.07 * mover + 0.02 * math.sin(i / 20), 6),
               round(45 + i * 7e-4, 6), DICE.randrange(128))
         for i in range(1, 201) for mover in (1, 2, 3)]
ONE = [row for row in FLEET if row.mover == 1]
BRIEF = [row._replace(mover=row.mover + 3 * (row.i // 2)) for row in FLEET[3:21]]
SHUFFLED = sorted(FLEET, key=lambda row: row.noise)
ABREAST = [row._replace(t=row.t + 20 * row.mover, lon=round(10 + 0.001 * row.mover, 6),
                        lat=round(45 + row.i * 7e-5, 6)) for row in FLEET]
# It moves for 20 minutes, and then stands for 80 within a metre or so.
MOSTLY_PARKED = [row._replace(mover=row.i // 100 * 20 + min(row.i % 100, 20)) for row in ONE]
MOSTLY_PARKED = [row._replace(lon=round(10 + row.noise * 1e-7, 7), lat=45 + row.mover / 128)
                 for row in MOSTLY_PARKED]


def flight(count, mover=1, start=START):
    """Far more rows than a sample has. Movers fly side by side, 11 km apart."""
    return [Truth(mover, i, start + 10 * i, round(10 + i * 2e-4, 4), 45 + mover / 10, 0)
            for i in range(count)]


def table(rows, **columns):
    """The rows as CSV, with these columns after lon and lat."""
    columns = {"lon": lambda row: row.lon, "lat": lambda row: row.lat} | columns
    lines = [columns, *([column(row) for column in columns.values()] for row in rows)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def time(row):
    return written(row.t)


def mover(row):
    return row.mover


@pytest.mark.parametrize("rows, columns, tracks", [
    pytest.param(SHUFFLED, dict(sex=lambda r: r.noise % 2, ring=mover, t=time), 3, id="any name"),
    pytest.param(FLEET, dict(vehicle=lambda r: "car" if r.mover < 3 else "bus", k=mover, t=time), 3,
                 id="a type that is called vehicle"),
    pytest.param(FLEET, dict(a=lambda r: r.mover // 2, b=lambda r: r.mover % 2, t=time), 3,
                 id="two columns together"),
    pytest.param(sorted(FLEET), dict(k=mover), 3, id="one after another, without time"),
    pytest.param(ONE, dict(route=lambda r: r.i // 50), 5, id="a route, without time"),
    pytest.param(ONE, dict(route=lambda r: r.i // 50, t=time), 1, id="a route, with time"),
    pytest.param(ONE, dict(track=lambda r: round(360 + 60 * math.cos(r.i / 20)) % 360, t=time), 1,
                 id="a heading that is called track"),
    pytest.param(ONE, dict(trip=lambda r: r.i // 8, t=time), 1, id="a counter that is called trip"),
    pytest.param(ONE, dict(id=lambda r: r.i, t=time), 1, id="a row number"),
    pytest.param(ONE, dict(stop_id=lambda r: r.i // 40, t=time), 1, id="what is passed"),
    pytest.param(ONE, dict(vehicle=mover, trip=lambda r: r.i // 8,
                           t=lambda r: written(r.t + r.i // 8 * 3600)), 26, id="trips with pauses"),
    pytest.param(ABREAST + [ONE[-1]._replace(t=START + 99999)], dict(boat=mover, t=time), 3,
                 id="close together on a long course"),
    pytest.param(MOSTLY_PARKED, dict(km=mover, t=time), 1, id="an odometer that mostly stands"),
    pytest.param(MOSTLY_PARKED, dict(km=mover), 1, id="that odometer, without time"),
    pytest.param([row._replace(lon=round(10 + row.noise * 1e-6, 6), lat=45.0001) for row in ONE],
                 {}, 1, id="jitter in one place, without time"),
    pytest.param(MOSTLY_PARKED, dict(cell_id=lambda r: r.mover // 7, t=time), 1,
                 id="a cell that changes while it drives"),
    pytest.param(ONE, dict(license_plate=lambda r: f"X{r.i // 70}", t=time), 3,
                 id="a name that says so"),
    pytest.param(FLEET, dict(cell=lambda r: f"{r.lon:.2f}/{r.lat:.2f}", ring=mover, t=time), 3,
                 id="the cell of a grid"),
    pytest.param(sorted(FLEET), dict(k=mover, t=lambda r: time(r)[11:]), 3,
                 id="one after another, with times of day"),
])
def test_finds_the_tracks(read, rows, columns, tracks):
    result = read(table(rows, **columns))
    assert len(result.sizes) == tracks
    assert not result.is_in_doubt


@given(every=st.integers(1, 60), repeats=st.integers(1, 8), cycle=st.integers(2, 400),
       is_timed=st.booleans())
def test_a_column_that_only_cuts_a_plausible_track_is_no_id(read, every, repeats, cycle, is_timed):
    """Such as a battery's charge or an odometer, also where a position is repeated with it."""
    rows = [row._replace(t=row.t + again) for row in ONE for again in range(repeats)]
    columns = dict(level=lambda row: row.i // every % cycle) | (dict(t=time) if is_timed else {})
    assert len(read(table(rows, **columns)).sizes) == 1


def test_a_named_id_that_is_constant_for_longer_than_any_sample(read):
    rows = [Truth(1 + (n > 19000), n, START + n, round(10 + n * 1e-4, 4), 45, 0)
            for n in range(20000)]
    assert len(read(table(rows, device=mover, t=time)).sizes) == 2


@pytest.mark.parametrize("name", ["fuel", "zone_id"])
@pytest.mark.parametrize("columns", [dict(t=time), dict(t=lambda row: time(row)[11:]), {}])
def test_the_rows_that_a_sample_passes_over_are_no_leap(read, name, columns):
    text = table(flight(40000), **{name: lambda row: row.i // 2100}, **columns)
    assert len(read(text).sizes) == 1


@pytest.mark.parametrize("count", [5000, 5003])
def test_finds_the_leaps_between_long_lines(read, count):
    rows = [row for k in range(8) for row in flight(count, k)]
    assert list(read(table(rows, river=mover)).sizes.values()) == [count] * 8


def test_finds_long_tracks_that_overlap_in_time(read):
    rows = [row for k in range(20) for row in flight(5003, k, START + 40000 * k)]
    assert list(read(table(rows, ring=mover, t=time)).sizes.values()) == [5003] * 20


def test_a_heading_that_turns_slowly_is_no_id(read):
    text = table(flight(40000), t=time, track=lambda row: int(90 + 40 * math.sin(row.i / 2000)))
    assert len(read(text).sizes) == 1


@pytest.mark.parametrize("name", ["k", "vehicle_id"])
def test_a_fleet_of_60000_that_report_in_turn(read, name):
    rows = [Truth(k, n, START + 60 * n, round(10 + k * 7919 % 999 * 1e-3, 4),
                  round(45 + k * 1e-5 + n * 1e-3, 5), 0) for n in range(3) for k in range(60000)]
    result = read(table(rows, t=lambda row: row.t, **{name: mover}))
    assert (len(result.sizes), result.is_in_doubt) == (60000, False)


@pytest.mark.parametrize("columns, first_time", [
    pytest.param(dict(fix_time=lambda r: r.noise, seen=time), ONE[0].t, id="a duration's name"),
    pytest.param(dict(fix_time=lambda r: r.noise), None, id="only that duration"),
    pytest.param(dict(gps_time=lambda r: written(r.t + 60 * r.noise), received=time), ONE[0].t,
                 id="a better order beats a better name"),
    pytest.param(dict(t1=lambda r: written(r.t // 3600 * 3600), t2=time), ONE[0].t,
                 id="a time that stands still"),
    pytest.param(dict(gps_time=lambda r: written(r.t + 5) if r.i < 20 else "", seen=time), ONE[0].t,
                 id="a time that leaves out many rows"),
    pytest.param(dict(v=lambda r: r.t * 1000), ONE[0].t, id="Unix time under any name"),
    pytest.param(dict(distance_m=lambda r: 100 * r.i), None, id="a distance"),
    pytest.param({"time (ms)": lambda r: 60000 * r.i}, 60, id="a count of milliseconds"),
    pytest.param(dict(sec=lambda r: 60 * r.i), 60, id="a count of seconds"),
    pytest.param(dict(min=lambda r: r.i // 20, sec=lambda r: r.i % 20 * 3), None,
                 id="the seconds of a minute"),
])
def test_finds_the_time(read, columns, first_time):
    assert read(table(ONE, **columns)).fixes[0].seconds == first_time


def test_takes_the_time_of_the_fix_and_not_that_of_the_feed(read):
    rows = [row._replace(noise=row.t + delay) for row in ONE for delay in (10, 30, 50)]
    fixes = read(table(rows, t1=lambda row: row.noise, t2=lambda row: row.t)).fixes
    assert [fix.seconds for fix in fixes] == [row.t for row in rows]


def test_more_tracks_do_not_make_up_for_a_wrong_time(read):
    """A date and another zone's clock go wrong only at midnight, which cutting by day hides."""
    rows = [row._replace(t=START + 7200 * row.i) for row in FLEET]
    result = read(table(rows, collar=mover,
                        utc_date=lambda row: time(row)[:10], utc_time=lambda row: time(row)[11:],
                        lmt_date=lambda row: written(row.t + 7200)[:10],
                        lmt_time=lambda row: written(row.t + 7200)[11:]))
    assert [(fix.id, fix.seconds) for fix in result.fixes] == [(str(r.mover), r.t) for r in rows]


@pytest.mark.parametrize("rows, columns, words", [
    (FLEET, dict(t=time), "SCRAMBLED.*--id none --time t"),
    (FLEET, dict(t=time, speed=mover), "SCRAMBLED"),
    (BRIEF, dict(t=time, mmsi=mover), "a fix or two.*--id mmsi --time t"),
    (ONE, dict(t=time, vehicle_id=lambda row: row.noise % 9), '"vehicle_id" is named like an id'),
])
def test_doubts(read, rows, columns, words):
    result = read(table(rows, **columns))
    assert result.is_in_doubt
    assert re.search(words, result.said)


def test_a_flag_settles_a_doubt(read):
    assert not read(table(BRIEF, t=time, mmsi=mover), id="mmsi").is_in_doubt


def test_stops_at_two_ids_that_are_as_likely(read):
    """Two movers meet half way, where one column swaps them."""
    rows = [row._replace(lon=round(row.lon + 0.07 * (1.5 - row.mover)
                                   * (1 - abs(row.i - 100.5) / 100), 6))
            for row in FLEET if row.mover < 3]
    with pytest.raises(Refusal, match='"a" and "b" give different tracks.*--id'):
        read(table(rows, a=mover, b=lambda row: (row.mover + row.i // 101) % 2, t=time))
