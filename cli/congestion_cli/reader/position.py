"""Finds the columns that hold positions, and their coordinate system."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from ..messages import NoTracks, Refusal
from . import names, values
from .context import Overrides
from .layout import Layout
from .table import SHAPE, X, Y
from .values import WGS84, Point

FILLER = names.vocabulary("gps pos position coord coords coordinate location point pt shape deg "
                          "degrees dd decimal wgs utm e m n s w")


@dataclass(frozen=True)
class Position:
    columns: list[int]
    words: str
    read: Callable[[list[str]], Point | None] | None = None  # None where each row is a whole track
    in_degrees: bool = False


def names_a_position(name: str) -> bool:
    axes = names.LONGITUDE | names.LATITUDE | names.EAST | names.NORTH
    return len(names.words_of(name)) <= 4 and names.has(name, axes | {"wkt"})


def find(layout: Layout, overrides: Overrides) -> Position:
    x, y = ((layout.find(overrides, flag) or [])[:1] for flag in "xy")
    if not (x or y) and (own := layout.given(SHAPE)):
        return Position(own, "its geometry")
    if not (x or y) and (own := layout.given(X, Y)):
        return Position(own, "its geometry", of_axes(layout, *own).read)
    cells = [column for column in layout.own_columns()
             if layout.mostly(column, values.is_geometry) or layout.mostly(column, values.pair)]
    if x and x[0] in cells:
        return of_cell(layout, x[0])
    lines = [column for column in cells if of_cell(layout, column).read is None]
    if not lines or x or y:
        for east, north in ((names.LONGITUDE, names.LATITUDE), (names.EAST, names.NORTH)):
            axes = (x or find_axis(layout, east, "x")) + (y or find_axis(layout, north, "y"))
            if len(axes) == 2 and axes[0] != axes[1]:
                return of_axes(layout, *axes)
    candidates = lines or [column for column in cells  # beside a fix's own, those of its segment
                           if not names.has(layout.columns[column], names.NOT_OF_THE_FIX)] or cells
    if len(candidates) > 1:
        raise Refusal(f"{layout.name}: {layout.title(candidates)} all hold geometry. Choose one "
                      "with --x.")
    if not (x or y) and (found := of_cell(layout, candidates[0]) if cells else unnamed(layout)):
        return found
    raise NoTracks(f"{layout.name} holds no tracks that can be found: no columns hold WKT, or "
                   "plain numbers under names like longitude and latitude. Give their names or "
                   f"numbers with --x and --y. It has: {layout.listing()}")


def find_axis(layout: Layout, words: frozenset[str], flag: str) -> list[int]:
    named = [column for column in layout.own_columns() if names.has(layout.columns[column], words)
             and layout.mostly(column, values.is_number)]
    best = [column for column in named
            if set(names.words_of(layout.columns[column])) <= words | FILLER] or named
    if len({tuple(layout.sample_of(column)) for column in best}) > 1:
        raise Refusal(f"{layout.name}: any of {layout.title(best)} could be the coordinate. "
                      f"Choose one with --{flag}.")
    return best[:1]


def is_latitude(numbers: list[float | None]) -> bool:
    return 2 * sum(abs(number or 0) <= 90 for number in numbers) > len(numbers)


def unnamed(layout: Layout) -> Position | None:
    """The only two neighbouring columns that look like degrees."""
    def is_degrees(text: str) -> bool:
        return bool(re.fullmatch(r"-?(1[0-8]|\d)?\d[.,]\d{4,}", text))

    fine = [column for column in layout.own_columns() if layout.mostly(column, is_degrees)]
    if len(fine) != 2 or fine[1] != fine[0] + 1:
        return None
    first, second = (is_latitude(list(map(values.number, layout.some_of(c)))) for c in fine)
    has_header = not all(map(str.isdecimal, layout.columns))
    if not (first or second) or (first and second and has_header):
        return None
    found = of_axes(layout, *(fine if second else fine[::-1]))
    doubt = " (a guess; --x and --y swap them)" if first and second else ""
    return Position(found.columns, found.words + doubt, found.read, True)


def of_cell(layout: Layout, column: int) -> Position:
    title = layout.title([column])
    if layout.mostly(column, values.is_geometry):
        def read_point(fields: list[str]) -> Point | None:
            point = values.point(fields[column])
            return point if point and math.isfinite(point.x + point.y) else None

        is_points = layout.mostly(column, values.point)
        return Position([column], f"geometry {title}", read_point if is_points else None)

    # People write the latitude first, and lists in JSON the longitude.
    pairs = [pair for pair in map(values.pair, layout.some_of(column)) if pair]
    fits = [is_latitude([pair[k] for pair in pairs]) for k in (0, 1)]
    order = re.search("lat|lo?ng?", layout.columns[column].lower())
    is_y_first = fits[0] if fits[0] != fits[1] or not fits[0] else order[0] == "lat" if order else (
        not layout.some_of(column)[0].startswith("["))

    def read_pair(fields: list[str]) -> Point | None:
        pair = values.pair(fields[column])
        return None if pair is None else Point(pair[is_y_first], pair[not is_y_first])

    return Position([column], f"{'Y and X' if is_y_first else 'X and Y'} in {title}", read_pair)


def are_degrees_and_minutes(layout: Layout, x: int, y: int) -> bool:
    """NMEA's way, as in 4530.1234. A receiver without a lock writes zeros."""
    lons, lats = ([text for text in layout.sample_of(c) if values.number(text)] for c in (x, y))
    is_degrees = is_latitude(list(map(values.number, lats)))
    return bool(lats) and not is_degrees and all(
        re.fullmatch(rf"-?{degrees}[0-5]\d[.,]\d{{3,}}", text)
        for degrees, texts in ((r"[01]?\d{0,2}", lons), (r"\d{0,2}", lats)) for text in texts)


def of_axes(layout: Layout, x: int, y: int) -> Position:
    def hemisphere(axis: int, letters: str) -> list[int]:
        """The next column, if it says which way."""
        is_there = axis + 1 < len(layout.columns) and layout.mostly(
            axis + 1, lambda text: text.upper() in tuple(letters))
        return [axis + 1] * is_there

    east, north = hemisphere(x, "EW"), hemisphere(y, "NS")
    scale = 1e7 if re.search("e7$", layout.columns[x], re.IGNORECASE) else 1
    is_named = any(names.has(layout.columns[c], names.LONGITUDE | names.LATITUDE) for c in (x, y))
    has_minutes = is_named and scale == 1 and are_degrees_and_minutes(layout, x, y)
    coordinate = values.degrees_and_minutes if has_minutes else values.coordinate

    def read(fields: list[str]) -> Point | None:
        across, up = coordinate(fields[x]), coordinate(fields[y])
        if across is None or up is None:
            return None
        if east and fields[east[0]].upper() == "W":
            across = -abs(across)
        if north and fields[north[0]].upper() == "S":
            up = -abs(up)
        return Point(across / scale, up / scale)

    words = f"X {layout.title([x] + east)}, Y {layout.title([y] + north)}"
    return Position([x, y] + east + north, words + ", as ddmm.mmmm" * has_minutes, read, is_named)


def find_srid(layout: Layout, position: Position, overrides: Overrides) -> tuple[int, str]:
    """The SRID of rows that give none, and words for it."""
    srid = layout.traits.srid if overrides.srid is None else overrides.srid
    texts = [text for column in position.columns[:2] for text in layout.some_of(column)]
    if srid == WGS84 or (srid is None and position.in_degrees):
        return WGS84, " in degrees"
    if any(re.match("SRID=|0", text) and values.is_geometry(text) for text in texts) and not srid:
        return 0, ""
    for column in position.columns:
        sample = layout.sample_of(column)
        if sample and all(map(values.may_hold_thousands, sample)):
            raise Refusal(f"{layout.name}: the comma in {sample[0]} may mark thousands or "
                          "decimals. Save the numbers without marks for thousands, and with a "
                          "decimal point; for degrees, give --srid 4326.")
    if srid is not None:
        return srid, f" in SRID {srid}" if srid else " in the plane"
    numbers = [number.replace(",", ".") for text in texts for number in re.findall(
        r"\d+(?:[.,]\d+)?" if len(position.columns) > 1 else r"\d+(?:\.\d+)?", text)]
    # Degrees that are of any use for a track have several decimals, unless their steps are round.
    least = 3 if texts and texts[0].startswith("[") else 4
    if (sum(float(number) <= 360 for number in numbers) > 0.6 * len(numbers)
            and any(len(number.partition(".")[2]) >= least for number in numbers)):
        return WGS84, ", taken as degrees (--srid 0 keeps them in the plane)"
    return 0, " in the plane, taken as metres (--srid says otherwise)"
