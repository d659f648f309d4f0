"""Finds what kind one file is by its contents, and hands it to its reader."""

import re
import shutil
import subprocess
from pathlib import Path

from ..messages import NoTracks, Refusal, warn
from . import delimited, layers, markup, records, spreadsheets
from .context import Context
from .table import Table
from .text import Text, as_text

NOT_READ = {b"PAR1": "Parquet", b"ARROW1": "Arrow", b"FEA1": "Feather", b"\x89HDF": "HDF5",
            b"CDF\x01": "netCDF", b"CDF\x02": "netCDF", b"Obj\x01": "Avro", b"ORC": "ORC",
            b"\xd0\xcf\x11\xe0": "an old Office file, such as XLS", b"7z\xbc\xaf": "a 7z archive",
            b"Rar!": "a RAR archive", b"\x28\xb5\x2f\xfd": "a Zstandard archive"}
# Binary formats of loggers that have no mark to know them by, and GPSBabel's names for them.
LOGGERS = {".gdb": "gdb", ".sbp": "sbp", ".tes": "wintec_tes", ".tk1": "wbt-tk1",
           ".usr": "lowranceusr"}
DROPPED_BY_GPSBABEL = {"sbp", "wintec_tes", "wbt-tk1"}  # in 1.9
TEXT_NOT_READ = {r"(?m)^\d\d:\d\d:\d\d,\d{3} --> ": "subtitles (SRT), as drones write them",
                 r"![A-Z]{2}VD[MO],": "raw AIS (AIVDM)"}
# A file with such a name is meant to hold tracks, so it is bad if it is something else.
TRACK_SUFFIXES = {".gpx", ".kml", ".tcx", ".fit", ".geojson", ".gpkg", ".shp", ".fgb", ".nmea",
                  ".igc", ".xlsx", ".zip", ".gz", ".kmz"}


def read_file(path: Path, name: str, head: bytes, context: Context) -> list[Table]:
    tables = [table for table in find_tables(path, name, head, context) if table.size]
    if not tables:
        raise NoTracks(f"{name} holds no tracks")
    for table in tables:
        table.flush()
    return tables


def find_tables(path: Path, name: str, head: bytes, context: Context) -> list[Table]:
    suffix = path.suffix.lower()
    if head.startswith(b"PK\x03\x04"):
        return spreadsheets.read(path, name, context)
    if head.startswith((b"SQLite format 3", b"\0\0\x27\x0a", b"fgb\3")):
        return layers.read(path, name, context)
    if head[8:12] == b".FIT":
        try:
            return read_converted(path, "garmin_fit", name, context)
        except Refusal as reason:
            recovered = read_converted(path, "garmin_fit,recoverymode=1", name, context)
            if not recovered[0].size:
                raise
            warn(f"{reason} Its {recovered[0].size} fixes that could be recovered are read.")
            return recovered
    if suffix in LOGGERS:
        return read_converted(path, LOGGERS[suffix], name, context)
    for mark, format in NOT_READ.items():
        if head.startswith(mark) and (len(mark) > 3 or suffix == ".orc"):
            raise Refusal(f"{name} is {format}, which is not read. Convert it to CSV, or "
                          "unpack it.")
    text = as_text(path, name, context)
    if text is None:
        is_meant = suffix in TRACK_SUFFIXES | {".csv", ".tsv", ".json"}
        raise (Refusal if is_meant else NoTracks)(f"{name} is in no format that is known here")
    return read_text(text, context)


def read_text(text: Text, context: Context) -> list[Table]:
    head = text.head()
    if re.match(r"<[?!a-zA-Z]", head):
        root = markup.root_of(text)
        if root == "TrainingCenterDatabase":
            return read_converted(markup.as_utf8(text, context), "gtrnctr", text.name, context)
        if root in ("gpx", "kml"):
            return (markup.read_gpx if root == "gpx" else markup.read_kml)(text, context)
        raise NoTracks(f"{text.name} is XML, but not GPX, KML or TCX")
    if re.match(r'[\[{\s]*\{\s*["}]', head):
        return records.read(text, context)
    lines = head[:1 << 16].splitlines()[:50]
    if 2 * sum(bool(re.match(r'[^{"]*\{".*\}\s*$', line)) for line in lines) > len(lines):
        return records.read_log(text, context)
    if re.search(r"(?m)^\$G[A-Z](RMC|GGA),", head[:1 << 16]):
        has_dates = re.search(r"(?m)^\$G[A-Z](RMC|ZDA),", head)
        return read_converted(text.path, "nmea" if has_dates else "nmea,date=19700102", text.name,
                              context)
    if re.match("A[A-Z0-9]{3}", head) and re.search(r"(?m)^B\d{13}[NS]\d{8}[EW]", head):
        # A flight comes twice, with heights from the barometer and from the receiver.
        return read_converted(text.path, "igc", text.name, context,
                              ["-x", "track,name=GNSSALTTRK"])
    for pattern, format in TEXT_NOT_READ.items():
        if any(re.search(pattern, line) for line in lines[:3]):
            raise Refusal(f"{text.name} is {format}, which is not read. Convert it to CSV.")
    if text.path.suffix.lower() in TRACK_SUFFIXES and not re.search(r"\d[,;\t]", head):
        raise Refusal(f"{text.name} is {'not what its name says' if head else 'empty'}")
    return [delimited.read(text, context)]


def read_converted(path: Path, format: str, name: str, context: Context,
                   filters: list[str] | None = None) -> list[Table]:
    if not shutil.which("gpsbabel"):
        raise Refusal(f"{name} needs GPSBabel, which is not installed (Debian's gpsbabel)")
    folder = context.scratch()
    run = subprocess.run(["gpsbabel", "-p", "", "-t", "-i", format, "-f", path, *(filters or []),
                          "-o", "gpx,garminextensions", "-F", folder / "converted"],
                         stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace",
                         check=False)
    if run.returncode != 0:
        complaint = run.stderr.strip().partition("\n")[0].replace(str(path), path.name)
        advice = " This format needs GPSBabel 1.8 or older." * (format in DROPPED_BY_GPSBABEL)
        raise Refusal(f"GPSBabel cannot read {name}: {complaint[:300].rstrip('.')}.{advice}")
    tables = markup.read_gpx(Text(folder / "converted", name, "utf-8"), context)
    shutil.rmtree(folder)
    return tables
