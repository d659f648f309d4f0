"""Reads the layers of GeoPackages, Shapefiles and FlatGeobuf, through GDAL."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from ..gdal import osgeo
from ..messages import Refusal
from . import values
from .context import Context
from .table import HEIGHT, SHAPE, X, Y, Features, Table, Traits

Dataset = Any
Layer = Any


def open_dataset(path: Path, name: str, drivers: list[str]) -> Dataset:
    """Other drivers would follow a file's links to other files and to servers."""
    gdal = osgeo("gdal")
    try:
        return gdal.OpenEx(str(path), gdal.OF_VECTOR, allowed_drivers=drivers)
    except RuntimeError as error:
        raise Refusal(f"GDAL cannot read {name}: {str(error).replace(str(path), name)}") from error


def refuse_virtual_tables(path: Path, name: str) -> None:
    """Those other than an index can stand for any file on this machine."""
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            virtual = database.execute(
                "SELECT sql FROM sqlite_master WHERE type = 'table' AND rootpage = 0").fetchall()
    except sqlite3.Error as error:
        raise Refusal(f"cannot read {name}: {error}") from error
    index = r'(?i)CREATE VIRTUAL TABLE ("[^"]*"|\w+) USING rtree\s*\('
    if not all(re.match(index, str(text)) for text, in virtual):
        raise Refusal(f"{name} has a virtual table, which could lead outside it")


def read(path: Path, name: str, context: Context) -> list[Table]:
    with path.open("rb") as file:
        if file.read(6) == b"SQLite":
            refuse_virtual_tables(path, name)
    dataset = open_dataset(path, name, ["GPKG", "ESRI Shapefile", "FlatGeobuf"])
    has_order = dataset.GetDriver().ShortName != "FlatGeobuf"  # its writer sorts by place
    try:
        layers = chosen_layers(dataset, name, context)
        found = [read_layer(layer, f"{name}, layer {layer.GetName()}" if layers[1:] else name,
                            has_order, context) for layer in layers]
    except RuntimeError as error:
        raise Refusal(f"GDAL cannot read {name}: {error}") from error
    moving = [layer for layer in found if layer.lines.size or layer.points.size]
    return [table for layer in moving or found for table in layer.tracks()]


def chosen_layers(dataset: Dataset, name: str, context: Context) -> list[Layer]:
    every = map(dataset.GetLayer, range(dataset.GetLayerCount()))
    named = {layer.GetName(): layer for layer in every}
    if context.overrides.names_layer(name, "layer", named):
        return [named[context.overrides.layer]]
    layers = [layer for layer in named.values() if layer.GetFeatureCount() > 0]
    # A converted GPX has each track twice, and only its points have the times.
    if "tracks" in named and named.get("track_points") in layers:
        return [named["track_points"]]
    return [layer for layer in layers if layer.GetGeomType() != osgeo("ogr").wkbNone] or layers


def find_system(layer: Layer, context: Context) -> tuple[int | None, Any]:
    """The layer's SRID, and a transformation to it where its own system has no EPSG code."""
    osr = osgeo("osr")
    system = layer.GetSpatialRef()
    if context.overrides.srid is not None or not system or system.IsLocal() or (
            "Undefined" in (system.GetName() or "")):
        return None, None
    if system.GetAuthorityName(None) == "EPSG" and not system.IsCompound() and (
            system.GetAxesCount() == 2):
        return int(system.GetAuthorityCode(None)), None
    degrees = osr.SpatialReference()
    degrees.ImportFromEPSG(values.WGS84)
    degrees.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return values.WGS84, osr.CoordinateTransformation(system, degrees)


def read_layer(layer: Layer, name: str, has_order: bool, context: Context) -> Features:
    ogr = osgeo("ogr")
    columns = [field.GetName() for field in layer.schema]
    srid, transformation = find_system(layer, context)
    features = Features(name, context, Traits(srid, has_order))
    is_plain = layer.GetGeomType() == ogr.wkbNone
    layer.ResetReading()
    rows: Iterator[Any] = iter(layer.GetNextFeature, None)
    for number, feature in enumerate(rows, 1):
        record = {column: feature.GetFieldAsString(i).strip() for i, column in enumerate(columns)}
        geometry = feature.GetGeometryRef()
        if geometry is None or geometry.IsEmpty():
            if is_plain:
                features.points.add_record(number, record)
            elif features.lines.size or "Line" in ogr.GeometryTypeToName(layer.GetGeomType()):
                features.lines.add_record(number, record | {SHAPE: ""})
            else:
                features.points.add_record(number, record | {X: "", Y: ""})
            continue
        if transformation:
            geometry.Transform(transformation)
        if geometry.GetDimension() > 0:
            table = features.lines if geometry.GetDimension() == 1 else features.polygons
            table.add_record(number, record | {SHAPE: geometry.ExportToIsoWkb(ogr.wkbNDR).hex()})
            continue
        for point in geometry if geometry.GetGeometryCount() else [geometry]:
            own = {X: repr(point.GetX()), Y: repr(point.GetY())}
            own |= {HEIGHT: repr(point.GetZ())} if point.Is3D() else {}
            own |= {"M": repr(point.GetM())} if point.IsMeasured() else {}
            features.points.add_record(number, own | record)
    return features
