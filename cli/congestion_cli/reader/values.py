"""Numbers, angles and geometry, as people and programs write them."""

import math
import re
import struct
import unicodedata
from dataclasses import dataclass

WGS84 = 4326
GEOMETRY = re.compile(
    r"(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|TIN"
    r"|TRIANGLE|POLYHEDRALSURFACE|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)\s*Z?M?\s*(\(|EMPTY)"
    r"|(010[1-9A-F]0000|01[0-9A-F]{2}0[37B]00|00[0-9A-F]000[0-9A-F]{4})[0-9A-F]{10,}$"
    r'|\{\s*"type"|\[\s*\[\s*-?\d', re.IGNORECASE)
POINT = re.compile(r"(?:SRID=(\d{1,6});\s*)?POINT\s*(Z?M?)\s*\(([^()]*)\)$", re.IGNORECASE)
PAIR = re.compile(r"(?:geo:|[(\[]\s*)?(-?\d+\.\d+\s*°?\s*[NSEW]?|-?\d+(?=,.*\]))(?:\s*[,;]\s*|\s+)"
                  r"(-?\d+\.\d+\s*°?\s*[NSEW]?|-?\d+(?=\]))(?:,\s*-?[\d.]+)?\s*[)\]]?$")
ANGLE = re.compile(r"([NSEW]?)\s*(-?)([\d.,]+)\s*(?:°\s*(?:([\d.,]+)\s*['′’]\s*"
                   r"(?:([\d.,]+)\s*(?:[\"”]|['′]{2})\s*)?)?)?([NSEW]?)$", re.IGNORECASE)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?!\1)([.,]\d+)?$")


def trimmed(text: str) -> str:
    return text.strip().strip("\u200b\ufeff").strip()


def plain(text: str) -> str:
    """Makes spaces and digits that only look ordinary so."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text.replace("º", "°"))


def number(text: str) -> float | None:
    """A finite number. A lone point or comma is the decimal mark."""
    try:
        value = float(text)
    except ValueError:
        text = text.removeprefix("'").removeprefix('="').removesuffix('"')  # Excel's marks of text
        text = plain(text).replace("\u2212", "-")
        grouped = GROUPED.match(text)
        if grouped and (grouped[2] or grouped[1] not in ".," or text.count(grouped[1]) > 1):
            text = text.replace(grouped[1], "")
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            return None
    return value if math.isfinite(value) else None


def may_hold_thousands(text: str) -> bool:
    return re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text) is not None


def coordinate(text: str) -> float | None:
    """A number, or an angle such as 74.07W or 40°38'38.7"N."""
    simple = number(text)
    if simple is not None:
        return simple
    angle = ANGLE.match(plain(text))
    if not angle:
        return None
    value = 0.0
    for place, digits in enumerate(angle.groups()[2:5]):
        part = number(digits or "0")
        if part is None:
            return None
        value += part / 60 ** place
    return -value if angle[2] or (angle[1] or angle[6]).upper() in ("S", "W") else value


def degrees_and_minutes(text: str) -> float | None:
    value = number(text)
    if value is None:
        return None
    degrees, minutes = divmod(abs(value), 100)
    return math.copysign(degrees + minutes / 60, value)


def is_number(text: str) -> bool:
    return coordinate(text) is not None


def is_geometry(text: str) -> bool:
    return GEOMETRY.match(text) is not None


def pair(text: str) -> tuple[float, float] | None:
    """Two coordinates in one field, as they come."""
    match = PAIR.match(text)
    first, second = map(coordinate, match.groups()) if match else (None, None)
    return None if first is None or second is None else (first, second)


@dataclass(slots=True)
class Point:
    x: float
    y: float
    srid: int | None = None
    z: float | None = None
    m: float | None = None


def point(text: str) -> Point | None:
    """From WKT, or from hexadecimal little-endian WKB."""
    try:
        if match := POINT.match(text):
            x, y, *rest = map(float, match[3].split())
            srid, has_z = int(match[1]) if match[1] else None, match[2].upper() != "M"
        elif re.match("0101|01(E903|D107|B90B)", text, re.IGNORECASE) and len(text) <= 82:
            data = bytes.fromhex(text)
            code, = struct.unpack_from("<I", data, 1)
            srid = struct.unpack_from("<i", data, 5)[0] if code & 0x20000000 else None
            x, y, *rest = (number for number, in
                           struct.iter_unpack("<d", data[5 if srid is None else 9:]))
            has_z = bool(code & 0x80000000) or code in (1001, 3001)
        else:
            return None
    except (ValueError, struct.error):
        return None
    z = rest.pop(0) if has_z and rest else None
    return Point(x, y, srid, z, rest[0] if rest else None)
