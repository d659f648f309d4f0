"""Numbers, angles and geometry, as people and programs write them."""

import math
import re
import struct
import unicodedata

GEOMETRY = re.compile(
    r"(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|TIN"
    r"|TRIANGLE|POLYHEDRALSURFACE|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)\s*Z?M?\s*(\(|EMPTY)"
    r"|(010[1-9A-F]0000|01[0-9A-F]{2}0[37B]00|00[0-9A-F]000[0-9A-F]{4})[0-9A-F]{10,}$"
    r'|\{\s*"type"', re.IGNORECASE)
POINT = re.compile(r"(?:SRID=(\d+);\s*)?POINT\s*Z?M?\s*\(\s*(\S+)\s+([^\s)]+)[^()]*\)$", re.I)
ANGLE = re.compile(r"([NSEW]?)\s*(-?)([\d.,]+)\s*(?:°\s*(?:([\d.,]+)\s*['′’]\s*"
                   r"(?:([\d.,]+)\s*(?:[\"”]|['′]{2})\s*)?)?)?([NSEW]?)$", re.IGNORECASE)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?!\1)([.,]\d+)?$")


def trimmed(text: str) -> str:
    """Also makes spaces and digits that only look ordinary so."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).strip("\u200b\ufeff")
    return text.strip()


def number(text: str) -> float | None:
    """A finite number. A lone point or comma is the decimal mark."""
    try:
        value = float(text)
    except ValueError:
        text = text.replace("\u2212", "-").removeprefix("'").removeprefix('="').removesuffix('"')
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
    plain = number(text)
    if plain is not None:
        return plain
    angle = ANGLE.match(text)
    if not angle:
        return None
    value = 0.0
    for place, digits in enumerate(angle.groups()[2:5]):
        part = number(digits or "0")
        if part is None:
            return None
        value += part / 60 ** place
    return -value if angle[2] or (angle[1] or angle[6]).upper() in ("S", "W") else value


def is_number(text: str) -> bool:
    return coordinate(text) is not None


def is_geometry(text: str) -> bool:
    return GEOMETRY.match(text) is not None


def point(text: str) -> tuple[float, float, int | None] | None:
    """X, Y and any SRID, if the text is a point in WKT or in hexadecimal little-endian WKB."""
    try:
        if match := POINT.match(text):
            return float(match[2]), float(match[3]), int(match[1]) if match[1] else None
        if not text.startswith("0101") or len(text) > 82:
            return None
        data = bytes.fromhex(text)
        srid = struct.unpack_from("<i", data, 5)[0] if data[4] & 0x20 else None
        x, y = struct.unpack_from("<dd", data, 5 if srid is None else 9)
        return x, y, srid
    except (ValueError, IndexError, struct.error):
        return None
