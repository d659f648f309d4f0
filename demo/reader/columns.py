"""Chooses the columns that hold position, time and id, by their names and their values."""

import math
import re
import statistics
import unicodedata
from collections.abc import Callable
from itertools import islice

from . import times, values
from .overrides import NoTracks, Overrides, Refusal
from .table import Table


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


LONGITUDE = vocabulary("lon lng long longitude longitud longitudine lange laenge langengrad "
                       "laengengrad lengtegraad lengte")
LATITUDE = vocabulary("lat latitude latitud latitudine breite breitengrad breedtegraad breedte")
EAST = vocabulary("x easting east rechtswert xcoord")
NORTH = vocabulary("y northing north hochwert ycoord")
POSITION_FILLER = vocabulary("gps pos position coord coordinate location point pt shape deg "
                             "degrees dd decimal wgs utm e m")
TIME = vocabulary("time timestamp datetime date ts t epoch unixtime utc zeit zeitstempel uhrzeit "
                  "datum heure horodatage fecha hora tijd tid czas seconds at")
OF_THE_FIX = vocabulary("fix gps position pos recorded location base event")
NOT_OF_THE_FIX = vocabulary("server received receive created updated inserted modified upload "
                            "uploaded ingest ingested processed eta start end begin arrival "
                            "departure expiry until birth local elapsed duration zone offset")
VEHICLE = vocabulary("mmsi vehicle veh device imei vin icao vessel ship unit asset tracker taxi "
                     "bus truck van car plate individual animal tag user driver callsign object "
                     "fahrzeug kennzeichen vehicule vehiculo veicolo voertuig schiff")
TRIP = vocabulary("trip track trajectory traj shape journey flight session tour fahrt trajet viaje")
ID = vocabulary("id identifier uid uuid no nr num number ref code key fid name local")
SEQUENCE = vocabulary("sequence seq order index idx")


def words_of(name: str) -> list[str]:
    """Of "deviceId (GPS)": device, id, gps."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return [word.lower() for word in re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", plain)]


def names_a_position(name: str) -> bool:
    words = set(words_of(name))
    return len(words) <= 4 and bool(words & (LONGITUDE | LATITUDE | EAST | NORTH | {"wkt"}))


def is_angle(name: str) -> bool:
    return bool(set(words_of(name)) & (LONGITUDE | LATITUDE))


def find_position(table: Table, overrides: Overrides) -> list[int]:
    """The columns of X and Y, or one of geometry."""
    x = table.find("X", overrides.x)[:1] if overrides.x else []
    y = table.find("Y", overrides.y)[:1] if overrides.y else []
    shapes = [column for column in range(len(table.columns))
              if table.mostly(column, values.is_geometry)]
    if x and x[0] in shapes:
        return x
    if table.is_layer and not (x or y):
        return [len(table.columns) - 1]
    lines = [column for column in shapes if not table.mostly(column, values.point)]
    if not lines or x or y:
        for east, north in ((LONGITUDE, LATITUDE), (EAST, NORTH)):
            pair = (x or find_axis(table, east, "X")) + (y or find_axis(table, north, "Y"))
            if len(pair) == 2:
                return pair
    if len(lines or shapes) > 1:
        raise Refusal(f"{table.name}: {table.title(lines or shapes)} all hold geometry. "
                      "Choose one with X=.")
    if not shapes or x or y:
        raise NoTracks(f"{table.name} holds no tracks that can be found: no columns hold WKT, or "
                       "plain numbers under names like longitude and latitude. Give their names or "
                       f"numbers with X= and Y=. It has: {table.listing()}")
    return lines or shapes


def find_axis(table: Table, names: frozenset[str], setting: str) -> list[int]:
    named = {column: set(words_of(name)) for column, name in enumerate(table.columns)
             if set(words_of(name)) & names and table.mostly(column, values.is_number)}
    best = [column for column in named if named[column] <= names | POSITION_FILLER] or list(named)
    if len({tuple(table.sample_of(column)) for column in best}) > 1:
        raise Refusal(f"{table.name}: any of {table.title(best)} could be the coordinate. "
                      f"Choose one with {setting}=.")
    return best[:1]


def find_time(table: Table, overrides: Overrides, position: list[int]) -> list[int]:
    """None, one, or a date and a time of day."""
    if overrides.time:
        return table.find("TIME", overrides.time)
    moments: list[int] = []
    dates: list[int] = []
    clocks: list[int] = []
    for column in sorted(set(range(len(table.columns))) - set(position)):
        words = set(words_of(table.columns[column]))
        dated, clocked = table.mostly(column, times.has_date), table.mostly(column, times.has_clock)
        is_number = table.mostly(column, values.is_number)
        if is_number and not (words & TIME and not words & NOT_OF_THE_FIX):
            continue
        if dated != clocked:
            (dates if dated else clocks).append(column)
        elif dated or is_number:
            moments.append(column)

    def merit(columns: list[int]) -> tuple[bool, ...]:
        words = {word for column in columns for word in words_of(table.columns[column])}
        return (not words & NOT_OF_THE_FIX, bool(words & OF_THE_FIX),
                not table.mostly(columns[0], values.is_number), bool(words & TIME))

    candidates = [[column] for column in moments] + [[d, c] for d in dates for c in clocks]
    candidates = candidates or [[column] for column in clocks or dates]
    best = [columns for columns in candidates if merit(columns) == max(map(merit, candidates))]
    if len({order_by(table, columns) for columns in best}) > 1:
        raise Refusal(f"{table.name}: {' and '.join(map(table.title, best))} put the rows in "
                      "different orders. Choose the time of the fix with TIME=.")
    return best[0] if best else []


def order_by(table: Table, columns: list[int]) -> tuple[int, ...]:
    def seconds(row: int) -> float:
        text = " ".join(table.sample[row][column] for column in columns)
        return times.seconds_of(text) or times.seconds_of(text, "mdy") or values.number(text) or 0

    return tuple(sorted(range(len(table.sample)), key=seconds))


def find_sequence(table: Table) -> list[int]:
    return [column for column, name in enumerate(table.columns)
            if set(words_of(name)) & SEQUENCE and table.mostly(column, values.number)][:1]


def subject_of(name: str) -> str | None:
    """What a column names, such as "vehicle" for vehicle_id or VehicleNo; "" for a bare id."""
    words = [word for word in words_of(name) if word not in ID]
    if len(words) != 1:
        return "" if words_of(name) and not words else None
    return words[0] if words[0] in VEHICLE | TRIP else re.sub("(id|no|nr|name)$", "", words[0])


def named_as(table: Table, subjects: frozenset[str], taken: list[int]) -> list[int]:
    """The best first: one that is always filled in, and an id before a name."""
    found = [column for column, name in enumerate(table.columns)
             if subject_of(name) in subjects and column not in taken and table.sample_of(column)]
    return sorted(found, key=lambda column: (
        len(table.sample_of(column)) < 0.9 * len(table.sample),
        subject_of(table.columns[column]) in ("driver", "user", "callsign", "unit", "tag"),
        "name" in words_of(table.columns[column])))


def find_name_of_shapes(table: Table, taken: list[int]) -> list[int]:
    """Each row is a track whatever is chosen, so this only labels it."""
    named = [column for subjects in (frozenset([""]), TRIP, VEHICLE)
             for column in named_as(table, subjects, taken)]
    others = [column for column in range(len(table.columns))
              if column not in taken and len(set(table.sample_of(column))) == len(table.sample)]
    return (named + others)[:1]


def find_id_of_fixes(table: Table, taken: list[int],
                     in_order: Callable[[], list[tuple[list[str], float, float]]]) -> list[int]:
    """A vehicle and a trip, if there are such columns. `in_order` gives the sample's positions."""
    named = named_as(table, VEHICLE, taken)[:1] + [
        column for column in named_as(table, TRIP, taken) if not is_bearing(table, column)][:1]
    if named:
        return named
    for column in named_as(table, frozenset([""]), taken):
        if repeats(table, column):
            return [column]
    return untangling_column(table, taken, in_order())


def is_bearing(table: Table, column: int) -> bool:
    """Receivers and aircraft call their direction of travel "track"."""
    sample = table.sample_of(column)
    return (words_of(table.columns[column]) == ["track"] and table.mostly(column, values.is_number)
            and (any("." in value for value in sample) or 5 * len(set(sample)) > len(sample)))


def repeats(table: Table, column: int) -> bool:
    """False for a row number. A large fleet can take many rows to come round again."""
    seen: set[str] = set()
    count = 0
    for count, (_, fields) in enumerate(islice(table.rows(), 500_000), 1):
        seen.update(fields[column:column + 1])
        if count > 1000 and 2 * len(seen) < count:
            break
    return 3 * len(seen) <= 2 * count


def untangling_column(table: Table, taken: list[int],
                      fixes: list[tuple[list[str], float, float]]) -> list[int]:
    """A column of any name that shortens the steps severalfold, if the fixes are grouped by it."""
    def mean_step(column: int | None) -> float:
        latest: dict[str, tuple[float, float]] = {}
        steps = []
        for fields, x, y in fixes:
            id = "" if column is None else fields[column]
            if id in latest:
                steps.append(math.dist(latest[id], (x, y)))
            latest[id] = x, y
        return statistics.fmean(steps) if 3 * len(steps) > 2 * len(fixes) else math.inf

    def is_label(column: int) -> bool:
        return not table.mostly(column, lambda text: re.fullmatch(r"-?\d+[.,]\d+", text))

    together = mean_step(None)
    good = [column for column in range(len(table.columns))
            if column not in taken and is_label(column) and 4 * mean_step(column) < together]
    return sorted(good, key=mean_step)[:1]
