"""Writes GeoPackages."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from .gdal import osgeo
from .messages import Refusal

Field = tuple[str, str]  # its name, and its type in PostgreSQL
FIELD_TYPES = {"text": "OFTString", "bigint": "OFTInteger64", "int": "OFTInteger",
               "numeric": "OFTReal", "timestamptz": "OFTDateTime"}


def fields(type: str, names: str) -> list[Field]:
    return [(name, type) for name in names.split()]


# As sql/layers.sql writes them.
REPORT_LAYERS = {
    "tracks": ("MultiLineString", [("id", "text"), ("fixes", "bigint")]
               + fields("numeric", "length untangled_length congestion")
               + fields("bigint", "rank stops jumps replays loops gaps") + [("problem", "text")]),
    "untangled": ("MultiLineString", [("id", "text"), ("length", "numeric")]),
    "tangles": ("Point", fields("text", "id kind") + fields("timestamptz", "began ended")
                + fields("numeric", "m_min m_max") + fields("int", "part first_vertex last_vertex")
                + fields("numeric", "radius length false_length"))}


def add_layer(path: Path, name: str, shape: str, srid: int, columns: list[Field],
              rows: Iterable[tuple[bytes, Sequence[str]]]) -> None:
    """Each row is WKB and its fields, and either may be empty."""
    ogr, osr = osgeo("ogr"), osgeo("osr")
    try:
        system: Any = osr.SpatialReference() if srid else None
        if srid:
            system.SetFromUserInput(f"{'EPSG' if srid < 32768 else 'ESRI'}:{srid}")
            system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        driver = ogr.GetDriverByName("GPKG")
        dataset = driver.Open(str(path), 1) if path.exists() else driver.CreateDataSource(str(path))
        layer = dataset.CreateLayer(name, system, getattr(ogr, f"wkb{shape}"),
                                    ["GEOMETRY_NAME=geom"])
        for column, type in columns:
            layer.CreateField(ogr.FieldDefn(column, getattr(ogr, FIELD_TYPES[type])))
        definition = layer.GetLayerDefn()
        dataset.StartTransaction()
        for wkb, texts in rows:
            feature = ogr.Feature(definition)
            if wkb:
                feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(wkb))
            for number, text in enumerate(texts):
                if text:
                    feature.SetFieldString(number, text)
            layer.CreateFeature(feature)
        dataset.CommitTransaction()
        dataset.FlushCache()
    except RuntimeError as error:
        raise Refusal(f"GDAL cannot write the GeoPackage: {error}") from error


def write_report(folder: Path, path: Path) -> None:
    srid = int((folder / "srid").read_text())
    for name, (shape, columns) in REPORT_LAYERS.items():
        with (folder / f"layer_{name}").open(newline="") as file:
            add_layer(path, name, shape, srid, columns,
                      ((bytes.fromhex(row[0]), row[1:]) for row in csv.reader(file)))
