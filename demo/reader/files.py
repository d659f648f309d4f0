"""Finds what kind each file is, and hands it to its reader."""

import gzip
import re
import shutil
import zipfile
import zlib
from pathlib import Path

from . import delimited, kml, spatial
from .overrides import NoTracks, Overrides, Refusal
from .sink import Sink

DEEPEST_ARCHIVE = 4
SIDECARS = {".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".csvt"}


def read_path(path: Path, name: str, overrides: Overrides, sink: Sink, depth: int = 0) -> None:
    """`name` is what the user calls `path`, which may be an unpacked copy."""
    try:
        if path.is_dir():
            read_folder(path, name, overrides, sink, depth)
        else:
            read_file(path if path.is_file() else copy_of_stream(path, sink), name, overrides, sink,
                      depth)
    except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise Refusal(f"{name} is a damaged archive: {error}") from error
    except OSError as error:
        raise Refusal(f"cannot read {name}: {error.strerror}") from error


def copy_of_stream(path: Path, sink: Sink) -> Path:
    copy = sink.scratch() / path.name
    with path.open("rb") as source, copy.open("wb") as target:
        shutil.copyfileobj(source, target)
    return copy


def read_folder(folder: Path, name: str, overrides: Overrides, sink: Sink, depth: int) -> None:
    found = False
    for path in sorted(folder.rglob("*")):
        inner = path.relative_to(folder)
        if not path.is_file() or is_accessory(path) or any(
                part.startswith((".", "__MACOSX")) for part in inner.parts):
            continue
        try:
            read_path(path, f"{name}/{inner}" if depth else str(inner), overrides, sink, depth)
            found = True
        except NoTracks as reason:
            sink.say("Skipped", str(reason))
    if not found:
        raise NoTracks(f"{name} holds no tracks")


def is_accessory(path: Path) -> bool:
    """Part of a Shapefile, or a table of a GTFS feed other than its shapes."""
    in_feed = all((path.parent / table).exists() for table in ("stops.txt", "trips.txt"))
    return path.suffix.lower() in SIDECARS or (in_feed and path.name != "shapes.txt")


def read_file(path: Path, name: str, overrides: Overrides, sink: Sink, depth: int) -> None:
    with path.open("rb") as file:
        head = file.read(4096)
    if path.suffix.lower() in (".xlsx", ".ods"):
        spatial.read_layers(path, name, overrides, sink)
    elif head.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        if depth == DEEPEST_ARCHIVE:
            raise Refusal(f"{name} is packed too many times over; unpack it")
        read_path(unpacked(path, name, head, sink), name, overrides, sink, depth + 1)
    elif head[8:12] == b".FIT":
        spatial.read_converted(path, "garmin_fit", name, overrides, sink)
    elif head.startswith((b"SQLite format 3", b"\0\0\x27\x0a", b"fgb\3")):
        spatial.read_layers(path, name, overrides, sink)
    else:
        read_text(path, name, overrides, sink)


def unpacked(path: Path, name: str, head: bytes, sink: Sink) -> Path:
    folder = sink.scratch()
    if head.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            try:
                archive.extractall(folder)
            except RuntimeError as error:  # a password, or a method that Python lacks
                raise Refusal(f"cannot unpack {name}: {error}") from error
        return folder
    plain = folder / path.stem
    with gzip.open(path) as source, plain.open("wb") as target:
        shutil.copyfileobj(source, target)
    return plain


def read_text(path: Path, name: str, overrides: Overrides, sink: Sink) -> None:
    encoding = find_encoding(path, name, sink)
    with path.open(encoding=encoding, errors="replace") as file:
        head = file.read(8192).lstrip("\ufeff \t\n\x1e")
    root = re.search(r"<(?:\w+:)?(gpx|kml|TrainingCenterDatabase)\b", head)
    if head.startswith("<") and root:
        copy = as_utf8(path, encoding, ".kml" if root[1] == "kml" else ".xml", sink)
        if root[1] == "TrainingCenterDatabase":
            spatial.read_converted(copy, "gtrnctr", name, overrides, sink)
        elif root[1] == "kml":
            spatial.read_layers(copy, name, overrides, sink, kml.flatten_tracks(copy, name))
        else:
            spatial.read_layers(copy, name, overrides, sink)
    elif re.match(r'\{\s*"', head) and re.search(r'"(features|geometry|coordinates)"', head):
        spatial.read_layers(as_utf8(path, encoding, ".json", sink), name, overrides, sink)
    elif re.match(r'<[?!a-zA-Z]|[\[{]\s*["{]', head):
        raise NoTracks(f"{name} is XML or JSON, but not GPX, KML, TCX or GeoJSON")
    else:
        delimited.read(path, encoding, name, overrides, sink)


def find_encoding(path: Path, name: str, sink: Sink) -> str:
    with path.open("rb") as file:
        head = file.read(4096)
    if head.startswith((b"\xff\xfe\0\0", b"\0\0\xfe\xff")):
        return "utf-32"
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return "utf-16"
    for encoding, pattern in (("utf-16-le", rb"([^\0]\0){2}"), ("utf-16-be", rb"(\0[^\0]){2}")):
        if re.match(pattern, head):
            return encoding
    if 50 * head.count(0) > len(head):
        raise NoTracks(f"{name} is in no format that is known here")
    try:
        with path.open(encoding="utf-8") as file:
            while file.read(1 << 20):
                pass
        return "utf-8-sig"
    except UnicodeDecodeError as error:
        text = error.object.decode(errors="replace")
    if 2 * text.count("\ufffd") < len(re.findall(r"[^\0-\x7f]", text)):
        sink.say(name, "a few bytes are not UTF-8, and show as \ufffd.")
        return "utf-8-sig"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=.(?!utf)([\w-]+)", head, re.IGNORECASE)
    encoding = declared[1].decode() if declared else "Windows-1252"
    try:
        "".encode(encoding)
    except LookupError as error:
        raise Refusal(f"{name} has the unknown encoding {encoding}; save it as UTF-8") from error
    if not declared:
        sink.say(name, f"not UTF-8, so read as {encoding}. If ids look wrong, save it as UTF-8.")
    return encoding


def as_utf8(path: Path, encoding: str, suffix: str, sink: Sink) -> Path:
    """GDAL wants UTF-8 with nothing before the first mark, and some drivers go by the suffix."""
    copy = sink.scratch() / f"copy{suffix}"
    with path.open(encoding=encoding, errors="replace") as source, \
            copy.open("w", encoding="utf-8") as target:
        target.write(re.sub(r"^<\?xml.*?\?>", '<?xml version="1.0" encoding="UTF-8"?>',
                            source.read(8192).lstrip("\ufeff \t\n"), flags=re.DOTALL))
        shutil.copyfileobj(source, target)
    return copy
