"""Writes the fixes that sql/clean.sql judged, in each of the formats of `congestion clean`."""

import csv
import json
import re
import struct
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from . import geopackage
from .messages import Progress, Refusal

NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)([eE][+-]?\d+)?")
NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Fix(NamedTuple):
    """An empty string is no value."""

    track: str
    at: str
    x: str
    y: str
    z: str
    kind: str
    trip: str
    follows_break: bool
    others: list[str]


class Cleaned:
    def __init__(self, folder: Path) -> None:
        with (folder / "layout").open(newline="") as file:
            rows = list(csv.reader(file))
        self.srid, self.in_degrees = int(rows[0][0]), rows[0][1] == "t"
        self.others = [(name, type) for _, _, name, type in rows if name]
        self.kinds: Counter[str] = Counter()
        self._folder = folder

    def fixes(self) -> Iterator[Fix]:
        """The trips of a track's pieces are numbered through."""
        progress = Progress("Wrote")
        last, earlier_trips, trips = ("", ""), 0, 0
        with (self._folder / "cleaned").open(newline="") as file:
            for track, piece, at, x, y, z, kind, trip, ends_gap, *others in csv.reader(file):
                is_new = (track, piece) != last
                if is_new:
                    earlier_trips = trips = trips if track == last[0] else 0
                    last = track, piece
                if trip:
                    trips = earlier_trips + int(trip)
                self.kinds[kind] += 1
                progress.add(1)
                yield Fix(track, at.replace(" ", "T").replace("+00", "Z"), x, y, z, kind,
                          trip and str(trips), is_new or ends_gap == "t", others)

    def fields(self) -> list[geopackage.Field]:
        return [("track", "text"), ("at", "timestamptz"), *self.others, ("kind", "text"),
                ("trip", "bigint")]


def as_cell(text: str) -> str:
    """A spreadsheet would run text that begins like a formula."""
    is_formula = text.lstrip(" ")[:1] in tuple("=+-@\t\r") and not NUMBER.fullmatch(text)
    return "'" + text if is_formula else text


def write_csv(cleaned: Cleaned, path: Path) -> None:
    texts = [k for k, (_, type) in enumerate(cleaned.others) if type == "text"]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["track", "at", *(("lon", "lat") if cleaned.in_degrees else "xy"),
                         *(as_cell(name) for name, _ in cleaned.others), "kind", "trip"])
        for fix in cleaned.fixes():
            for k in texts:
                fix.others[k] = as_cell(fix.others[k])
            writer.writerow([as_cell(fix.track), fix.at, fix.x, fix.y, *fix.others, fix.kind,
                             fix.trip])


def json_value(text: str, is_number: bool) -> str:
    return text if is_number and NUMBER.fullmatch(text) else json.dumps(text or None)


def write_geojson(cleaned: Cleaned, path: Path) -> None:
    fields = [(json.dumps(name), type in ("bigint", "numeric")) for name, type in cleaned.fields()]
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        for count, fix in enumerate(cleaned.fixes()):
            properties = ", ".join(
                f"{name}: {json_value(text, is_number)}"
                for (name, is_number), text in zip(
                    fields, [fix.track, fix.at, *fix.others, fix.kind, fix.trip]))
            place = ", ".join(filter(NUMBER.fullmatch, (fix.x, fix.y, fix.z)))
            geometry = f'{{"type": "Point", "coordinates": [{place}]}}' if fix.x else "null"
            file.write(f'{"," * (count > 0)}\n{{"type": "Feature", "properties": {{{properties}}}, '
                       f'"geometry": {geometry}}}')
        file.write("\n]}\n")


def write_gpx(cleaned: Cleaned, path: Path) -> None:
    """A gap starts a new segment. What GPX has no element for goes into its extensions."""
    if not cleaned.in_degrees:
        raise Refusal("GPX needs longitude and latitude. Give the tracks' system with --srid.")

    def element(tag: str, text: str) -> str:
        return f"<{tag}>{escape(NOT_IN_XML.sub(' ', text))}</{tag}>" if text else ""

    tags = ["c:" + re.sub(r"[^A-Za-z0-9_]+|^(?=\d)", "_", name) for name, _ in cleaned.others]
    with path.open("w", encoding="utf-8") as file:
        # Without its own namespace, a recent GDAL (and so QGIS) overlooks the extensions of points.
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n'
                   '<gpx version="1.1" creator="congestion" xmlns:ogr="http://osgeo.org/gdal" '
                   'xmlns="http://www.topografix.com/GPX/1/1" xmlns:c="urn:congestion:fix">\n')
        placed = (fix for fix in cleaned.fixes() if fix.x)
        for track, fixes in groupby(placed, lambda fix: fix.track):
            file.write(f"<trk>{element('name', track)}<trkseg>\n")
            for count, fix in enumerate(fixes):
                fields = zip([*tags, "c:kind", "c:trip"], [*fix.others, fix.kind, fix.trip])
                more = "".join(element(tag, text) for tag, text in fields if tag != "c:ele")
                file.write("</trkseg><trkseg>\n" * (count > 0 and fix.follows_break)
                           + f'<trkpt lat="{decimal(fix.y)}" lon="{decimal(fix.x)}">'
                           f'{element("ele", decimal(fix.z))}{element("time", fix.at)}'
                           f"<extensions>{more}</extensions></trkpt>\n")
            file.write("</trkseg></trk>\n")
        file.write("</gpx>\n")


def decimal(number: str) -> str:
    """GPX allows no exponent."""
    return f"{float(number):.15f}" if "e" in number else number


def write_geopackage(cleaned: Cleaned, path: Path) -> None:
    rows = ((struct.pack("<BIdd", 1, 1, float(fix.x), float(fix.y)) if fix.x else b"",
             [fix.track, fix.at, *fix.others, fix.kind, fix.trip]) for fix in cleaned.fixes())
    geopackage.add_layer(path, "fixes", "Point", cleaned.srid, cleaned.fields(), rows)


WRITERS: dict[str, Callable[[Cleaned, Path], None]] = {
    ".csv": write_csv, ".gpx": write_gpx, ".geojson": write_geojson, ".json": write_geojson,
    ".gpkg": write_geopackage}
WANT_DEGREES = (write_gpx, write_geojson)
