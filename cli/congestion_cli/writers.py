"""Writes the results. The database gives each as CSV, which GDAL turns into the other formats."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from psycopg.sql import SQL, Composable, Identifier, Literal

from .database import Database
from .gdal import osgeo
from .messages import Refusal
from .sink import unique_name

GDAL_TYPES = {"text": "String", "bigint": "Integer64", "int": "Integer", "numeric": "Real",
              "timestamptz": "DateTime"}
# Newer GDAL, and so QGIS, shows a point's extensions only in a file that declares the prefix ogr.
# Its writer takes one URL and puts it between quotes, so the second declaration goes within that.
GPX_NAMESPACES = 'urn:congestion:fix" xmlns:ogr="http://osgeo.org/gdal'


class Field(NamedTuple):
    name: str
    type: str  # in PostgreSQL
    value: Composable


def fields(type: str, names: str) -> list[Field]:
    return [Field(name, type, Identifier(name)) for name in names.split()]


def others(database: Database) -> list[Field]:
    """The input's other columns. A height that came with the geometry has position 0."""
    columns = database.connection.execute("SELECT * FROM columns ORDER BY position")
    return [Field(name, type, SQL("{}::{}").format(
        SQL("fields[{}]").format(position) if position else SQL("z"), SQL(type)))
        for position, name, type in columns]


def listed(columns: list[Field]) -> Composable:
    return SQL(", ").join(SQL("{} AS {}").format(c.value, Identifier(c.name)) for c in columns)


def fixes_as_recorded(database: Database) -> Composable:
    has_z, has_time = database.value(
        "SELECT ARRAY[bool_and(z IS NOT NULL), bool_and(at IS NOT NULL)] FROM points")
    point = SQL("ST_SetSRID(ST_MakePoint(x, y{z}), {srid})::{type}({shape}, {srid})").format(
        z=SQL(", z" if has_z else ""), shape=SQL("PointZ" if has_z else "Point"),
        srid=Literal(database.value("SELECT srid FROM run")),
        type=SQL("geography" if database.value("SELECT on_globe FROM run") else "geometry"))
    rest = others(database)
    if not has_time and all(column.name.lower() != "fix_number" for column in rest):
        number = SQL("row_number() OVER (PARTITION BY key ORDER BY part, turn, arrival)")
        rest.insert(0, Field("fix_number", "bigint", number))
    return SQL("SELECT {} FROM (SELECT * FROM points OFFSET 0) p JOIN sources USING (key) "
               "ORDER BY key, part, turn, arrival").format(
        listed([*fields("text", "track at"), Field("geom", "geometry", point), *rest]))


def translate(database: Database, folder: Path, target: Path, layer: str, geometry: str,
              columns: list[Field], rows: str, options: list[str]) -> None:
    """Writes a layer of `geometry` and `columns` from `rows`. `options` are those of ogr2ogr."""
    shape = Field("geom", "text", SQL("encode(ST_AsBinary({}), 'hex')").format(SQL(geometry)))
    source = folder / f"{layer}.csv"
    database.copy_out(SQL("SELECT {} FROM {}").format(listed([shape, *columns]), SQL(rows)), source)
    source.with_suffix(".csvt").write_text(
        ",".join(["WKT", *(GDAL_TYPES[column.type] for column in columns)]))
    gdal = osgeo("gdal")
    try:
        opened = gdal.OpenEx(str(source), gdal.OF_VECTOR, ["CSV"], [
            "EMPTY_STRING_AS_NULL=YES", "KEEP_GEOM_COLUMNS=NO", "HEADERS=YES", "MAX_LINE_SIZE=-1"])
        gdal.VectorTranslate(str(target), opened, options=[
            *options, "-nln", layer, *["-update"] * target.exists()]).FlushCache()
    except RuntimeError as error:
        raise Refusal(f"GDAL cannot write the file: {error}") from error


def geopackage_options(database: Database, shape: str) -> list[str]:
    srid = database.value("SELECT srid FROM run")
    system = ["-a_srs", f"{'EPSG' if srid < 32768 else 'ESRI'}:{srid}"] if srid else []
    return ["-f", "GPKG", "-lco", "GEOMETRY_NAME=geom", "-nlt", shape, *system]


def write_report(database: Database, folder: Path, target: Path) -> None:
    lines = geopackage_options(database, "MULTILINESTRING")
    translate(database, folder, target, "tracks", "pg_temp.lines(geom::geometry)",
              fields("text", "id") + fields("bigint", "fixes")
              + fields("numeric", "length untangled_length congestion")
              + fields("bigint", "rank stops jumps replays loops gaps") + fields("text", "problem"),
              "results ORDER BY rank", lines)
    translate(database, folder, target, "untangled", "pg_temp.lines(untangled::geometry)",
              [*fields("text", "id"), Field("length", "numeric", SQL("untangled_length"))],
              "results WHERE untangled IS NOT NULL ORDER BY rank", lines)
    translate(database, folder, target, "tangles", "ST_Force2D(center)",
              fields("text", "id kind") + fields("timestamptz", "began ended")
              + fields("numeric", "m_min m_max") + fields("int", "part first_vertex last_vertex")
              + fields("numeric", "radius length false_length"),
              "tangles JOIN tracks USING (key), pg_temp.time_of(m_min) began, "
              "pg_temp.time_of(m_max) ended ORDER BY key, part, first_vertex",
              geopackage_options(database, "POINT"))


# The writers of `clean` read the table `cleaned`.

VERDICT = fields("text", "kind") + fields("bigint", "trip")
TRACK_AND_TIME = fields("text", "track") + fields("timestamptz", "at")


def write_csv(database: Database, folder: Path, target: Path) -> None:
    def as_cell(column: Field) -> Field:
        value = SQL("pg_temp.cell({})" if column.type == "text" else "{}").format(column.value)
        return Field(database.value("SELECT pg_temp.cell(%s)", column.name), column.type, value)

    x, y = ("lon", "lat") if database.value("SELECT on_globe FROM run") else "xy"
    columns = [*fields("text", "track"),
               Field("at", "timestamptz", SQL("replace(replace(at::text, ' ', 'T'), '+00', 'Z')")),
               Field(x, "numeric", SQL("ST_X(place)")), Field(y, "numeric", SQL("ST_Y(place)")),
               *others(database)]
    database.copy_out(
        SQL("SELECT {} FROM cleaned").format(listed([*map(as_cell, columns), *VERDICT])), target)


def write_geopackage(database: Database, folder: Path, target: Path) -> None:
    translate(database, folder, target, "fixes", "place",
              TRACK_AND_TIME + others(database) + VERDICT, "cleaned",
              geopackage_options(database, "POINT"))


def require_degrees(database: Database, format: str) -> None:
    if not database.value("SELECT srid FROM run"):
        raise Refusal(f"{format} needs longitude and latitude. Give the tracks' system with "
                      "--srid.")


def write_geojson(database: Database, folder: Path, target: Path) -> None:
    require_degrees(database, "GeoJSON")
    translate(database, folder, target, "fixes", "pg_temp.in_degrees(place, z)",
              TRACK_AND_TIME + others(database) + VERDICT, "cleaned",
              ["-f", "GeoJSON", "-lco", "WRITE_NAME=NO"])


def write_gpx(database: Database, folder: Path, target: Path) -> None:
    """A gap starts a new segment. What GPX has no element for goes into its extensions."""
    require_degrees(database, "GPX")
    columns = [Field("track_fid", "int", SQL("key")), Field("track_seg_id", "int", SQL("segment")),
               Field("track_name", "text", SQL("pg_temp.xml_text(track)")),
               Field("ele", "numeric", SQL("z")), Field("time", "timestamptz", SQL("at"))]
    for column in VERDICT + [column for column in others(database) if column.name != "ele"]:
        tag = "c_" + re.sub(r"[^\w]+|[²³¹ªµº¼½¾]|^(?=\d)", "_", column.name)
        value = SQL("pg_temp.xml_text({})" if column.type == "text" else "{}").format(column.value)
        columns.append(Field(unique_name(tag, [taken.name for taken in columns]), "text", value))
    translate(database, folder, target, "track_points", "pg_temp.in_degrees(place, NULL)", columns,
              "cleaned WHERE place IS NOT NULL",
              ["-f", "GPX", "-nlt", "POINT", "-dsco", "GPX_USE_EXTENSIONS=YES",
               "-dsco", "GPX_EXTENSIONS_NS=c", "-dsco", f"GPX_EXTENSIONS_NS_URL={GPX_NAMESPACES}"])


CLEANED: dict[str, Callable[[Database, Path, Path], None]] = {
    ".csv": write_csv, ".gpx": write_gpx, ".geojson": write_geojson, ".json": write_geojson,
    ".gpkg": write_geopackage}
