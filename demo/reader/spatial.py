"""Reads the formats that GDAL knows, and those that GPSBabel can turn into GPX."""

import importlib
import json
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import times, values
from .kml import Clocks, signature
from .overrides import NoTracks, Overrides, Refusal
from .rows import WGS84, read_table
from .sink import Sink
from .table import Row, Table

# GDAL's bindings come without types.
Dataset = Any
Layer = Any
Feature = Any
Geometry = Any

INSTALL_PACKAGES = Path(__file__).resolve().parents[2] / "scripts" / "install-packages"
# Other drivers would follow a file's links to other files and to servers.
DRIVERS = ["GPX", "LIBKML", "KML", "GeoJSON", "GeoJSONSeq", "GPKG", "ESRI Shapefile", "FlatGeobuf",
           "XLSX", "ODS"]


def osgeo(module: str) -> Any:
    try:
        return importlib.import_module(f"osgeo.{module}")
    except ImportError as error:
        raise Refusal("this format needs GDAL's Python bindings (python3-gdal)") from error


def open_dataset(path: Path, name: str) -> Dataset:
    gdal = osgeo("gdal")
    for module in (gdal, osgeo("ogr"), osgeo("osr")):
        module.UseExceptions()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    for option, value in (("OGR_GEOJSON_MAX_OBJ_SIZE", "0"), ("OGR_GEOJSON_DATE_AS_STRING", "YES"),
                          ("OGR_XLSX_HEADERS", "FORCE"), ("OGR_ODS_HEADERS", "FORCE")):
        gdal.SetConfigOption(option, value)
    try:
        return gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=DRIVERS)
    except RuntimeError as error:
        raise Refusal(f"GDAL cannot read {name}: {str(error).replace(str(path), name)}") from error


def as_gpx(path: Path, format: str, name: str, sink: Sink) -> Path:
    if not shutil.which("gpsbabel"):
        subprocess.run([INSTALL_PACKAGES, "gpsbabel"], check=False)
    if not shutil.which("gpsbabel"):
        raise Refusal(f"{name} needs GPSBabel, which is not installed")
    gpx = sink.scratch() / "converted.gpx"
    run = subprocess.run(["gpsbabel", "-t", "-i", format, "-f", path, "-o", "gpx", "-F", gpx],
                         capture_output=True, text=True, errors="replace", check=False)
    if run.returncode != 0:
        raise Refusal(f"GPSBabel cannot read {name}: {run.stderr.strip()}")
    return gpx


def read_converted(path: Path, format: str, name: str, overrides: Overrides, sink: Sink) -> None:
    read_layers(as_gpx(path, format, name, sink), name, overrides, sink)


def read_layers(path: Path, name: str, overrides: Overrides, sink: Sink,
                clocks: Clocks | None = None) -> None:
    dataset = open_dataset(path, name)
    try:
        if dataset.GetLayerByName("track_points") and dataset.GetLayerByName("tracks") and (
                not overrides.layer):
            read_gpx(dataset, name, overrides, sink)
            return
        layers = chosen_layers(dataset, name, overrides)
        if path.suffix == ".kml":
            # Beside a line, the points in any folder are landmarks.
            layers = [layer for layer in layers if has_lines(layer)] or layers
        for layer in layers:
            title = name if len(layers) == 1 else f"{name}, layer {layer.GetName().strip()}"
            read_layer(layer, title, clocks or {}, overrides, sink)
    except RuntimeError as error:
        raise Refusal(f"GDAL cannot read {name}: {error}") from error


def chosen_layers(dataset: Dataset, name: str, overrides: Overrides) -> list[Layer]:
    layers = [dataset.GetLayer(i) for i in range(dataset.GetLayerCount())]
    if overrides.layer:
        names = ", ".join(layer.GetName() for layer in layers)
        layers = [layer for layer in layers if layer.GetName() == overrides.layer]
        if not layers:
            raise Refusal(f'{name} has no layer "{overrides.layer}". It has: {names}')
    layers = [layer for layer in layers if layer.GetFeatureCount() > 0]
    if not layers:
        raise NoTracks(f"{name} holds no tracks")
    return [layer for layer in layers if layer.GetGeomType() != osgeo("ogr").wkbNone] or layers


def features(layer: Layer) -> Iterator[Feature]:
    layer.ResetReading()
    return iter(layer.GetNextFeature, None)


def is_line(feature: Feature) -> bool:
    geometry = feature.GetGeometryRef()
    return geometry is not None and geometry.GetDimension() > 0


def has_lines(layer: Layer) -> bool:
    return any(map(is_line, features(layer)))


def gpx_fixes(layer: Layer, kind: str) -> Iterator[tuple[int, int, float, float, float | None]]:
    """Of each: the number of its track or route, its part, X, Y and time."""
    for feature in features(layer):
        x, y = feature.GetGeometryRef().GetPoint_2D()
        yield (feature.GetField(f"{kind}_fid"),
               feature.GetField("track_seg_id") if kind == "track" else 0,
               x, y, times.seconds_of(feature.GetFieldAsString("time")))


def read_gpx(dataset: Dataset, name: str, overrides: Overrides, sink: Sink) -> None:
    for kind in ("track", "route"):
        lines = dataset.GetLayerByName(f"{kind}s")
        names = [feature.GetField("name") or "" for feature in features(lines)] if lines else []
        keys: dict[int, int] = {}
        untimed = 0
        for count, (number, part, x, y, seconds) in enumerate(
                gpx_fixes(dataset.GetLayerByName(f"{kind}_points"), kind) if names else [], 1):
            if number not in keys:
                id = names[number] or (f"{kind} {number + 1}" if len(names) > 1 else "")
                keys[number] = sink.add_track(name, id, WGS84)
            untimed += seconds is None
            sink.add_fix(keys[number], count, x, y, None if overrides.time == "none" else seconds,
                         part=part)
        if keys:
            sink.say(name, f"its {kind}s by their names, with their times, in degrees.")
            if len(keys) < len(names):
                sink.say(name, f"{len(names) - len(keys)} of its {len(names)} {kind}s have no fix.")
            if untimed:
                sink.say(name, f"{untimed} fixes have no time, and keep their place in the file.")
            return
    raise NoTracks(f"{name} holds no tracks or routes. For its waypoints, give LAYER=waypoints.")


def listed_times(feature: Feature) -> list[list[float | None]]:
    """The times of each part's vertices, where GeoJSON has them as a property."""
    for key in ("coordTimes", "coordinateProperties", "times", "timestamps"):
        listed = feature.GetField(key) if feature.GetFieldIndex(key) >= 0 else None
        if isinstance(listed, str) and listed.startswith(("[", "{")):
            try:
                listed = json.loads(listed)
            except ValueError:
                continue
        if isinstance(listed, dict):
            listed = listed.get("times")
        if isinstance(listed, list) and listed:
            parts = [[str(time) for time in part] for part in (
                listed if all(isinstance(part, list) for part in listed) else [listed])]
            format = times.find_format(parts[0], lambda: parts[0], "", key)
            return [[format.read(text) for text in part] for part in parts]
    return []


def with_times(feature: Feature, clocks: Clocks) -> Geometry:
    """The feature's geometry, with M if the times of its vertices are known."""
    ogr = osgeo("ogr")
    geometry = feature.GetGeometryRef()
    listed = listed_times(feature)
    if not (listed or clocks) or geometry.GetDimension() != 1:
        return geometry
    timed = ogr.Geometry(ogr.wkbMultiLineStringM)
    for index, part in enumerate(ogr.ForceToMultiLineString(geometry.Clone())):
        points = part.GetPoints()
        if not points:
            continue
        waiting = listed[index:index + 1] or clocks.get(signature(points))
        seconds = waiting.pop(0) if waiting else []
        if len(seconds) != len(points) or not any(seconds):
            return geometry
        line = ogr.Geometry(ogr.wkbLineStringM)
        for point, second in zip(points, seconds):
            line.AddPointM(point[0], point[1], float("nan") if second is None else second)
        timed.AddGeometry(line)
    return timed


def find_system(layer: Layer, overrides: Overrides) -> tuple[int | None, Any]:
    """The layer's SRID, and a transformation to it where its own system has no EPSG code."""
    osr = osgeo("osr")
    system = layer.GetSpatialRef()
    if overrides.srid is not None or not system or "Undefined" in (system.GetName() or "") or (
            system.IsLocal()):
        return None, None
    if system.GetAuthorityName(None) == "EPSG" and not system.IsCompound() and (
            system.GetAxesCount() == 2):
        return int(system.GetAuthorityCode(None)), None
    degrees = osr.SpatialReference()
    degrees.ImportFromEPSG(WGS84)
    degrees.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return WGS84, osr.CoordinateTransformation(system, degrees)


def read_layer(layer: Layer, name: str, clocks: Clocks, overrides: Overrides, sink: Sink) -> None:
    ogr = osgeo("ogr")
    columns = [field.GetName() for field in layer.schema]
    has_geometry = layer.GetGeomType() != ogr.wkbNone
    only_lines = has_lines(layer)
    srid, transformation = find_system(layer, overrides)

    def texts_of(feature: Feature, unused: Clocks) -> Iterator[str]:
        geometry = feature.GetGeometryRef()
        if geometry is None:
            yield ""
            return
        if transformation:
            geometry.Transform(transformation)
        if only_lines:
            geometry = with_times(feature, unused)
            if overrides.time == "none":
                geometry.SetMeasured(False)
            yield geometry.ExportToIsoWkb(ogr.wkbNDR).hex()
        else:
            for point in geometry if geometry.GetGeometryCount() else [geometry]:
                yield "" if point.IsEmpty() else "POINT({!r} {!r})".format(*point.GetPoint_2D())

    def rows() -> Iterator[Row]:
        unused = {key: list(waiting) for key, waiting in clocks.items()}
        for number, feature in enumerate(features(layer), 1):
            fields = [values.trimmed(feature.GetFieldAsString(i)) for i in range(len(columns))]
            if not has_geometry:
                yield number + 1, fields
            elif only_lines and feature.GetGeometryRef() is not None and not is_line(feature):
                sink.say(name, "points beside its lines are taken as landmarks, and not read.")
            else:
                yield from ((number, fields + [text]) for text in texts_of(feature, unused))

    read_table(Table(name, columns + ["geometry"] * has_geometry, rows, has_geometry, srid),
               overrides, sink)
