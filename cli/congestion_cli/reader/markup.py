"""Reads GPX and KML as they stream by. Neither's links are followed."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..messages import NoTracks, Refusal
from . import shapes, times, values
from .context import Context
from .table import HEIGHT, PART, SHAPE, TRACK, X, Y, Features, Table, Traits
from .text import BLANK, Allowance, Text

DEGREES = Traits(values.WGS84)


def blocks(text: Text) -> Iterator[str]:
    """Without the declaration, whose encoding may be wrong."""
    with text.open() as file:
        yield re.sub(r"(?s)^<\?xml.*?\?>", "", file.read(1 << 16).lstrip(BLANK))
        yield from iter(lambda: file.read(1 << 16), "")


def as_utf8(text: Text, context: Context) -> Path:
    copy = context.scratch() / "copy"
    with copy.open("w", encoding="utf-8") as file:
        file.writelines(blocks(text))
    return copy


def events(text: Text, element_size: Allowance) -> Iterator[tuple[str, Element]]:
    """The start and the end of each element. Tags lose their namespaces."""
    parser = ElementTree.XMLPullParser(("start", "end"))
    try:
        for block in blocks(text):
            element_size.take(len(block), block.count("<") + block.count(","))
            parser.feed(block)
            for event, element in parser.read_events():
                if event == "start":
                    element.tag = element.tag.rpartition("}")[2]
                yield event, element
        parser.close()
    except ElementTree.ParseError as error:
        raise Refusal(f"cannot read {text.name}: {error}") from error


def root_of(text: Text) -> str:
    try:
        return next(events(text, Allowance(text.name, "a start")))[1].tag
    except Refusal:
        if re.search(r"<(gpx|kml|TrainingCenterDatabase)\b", text.head()):
            raise
        return ""  # HTML, most likely


def finished(text: Text, tags: set[str]) -> Iterator[tuple[Element, list[Element]]]:
    """Each whole element with one of these tags, and those round it. It is then forgotten."""
    above: list[Element] = []
    size = Allowance(text.name, "an element")
    for event, element in events(text, size):
        if event == "start":
            above.append(element)
            continue
        above.pop()
        if element.tag in tags and above:
            yield element, above
            above[-1].remove(element)
            size.renew()


def content(element: Element | None) -> str:
    return "" if element is None else (element.text or "").strip()


def read_gpx(text: Text, context: Context) -> list[Table]:
    tables = {tag: Table(text.name, context, None, DEGREES) for tag in ("trkpt", "rtept", "wpt")}
    tracks = parts = empty = known = 0
    name = None
    for element, above in finished(text, {*tables, "trkseg", "trk", "rte"}):
        if element.tag not in tables:
            parts += 1
            if element.tag != "trkseg":
                tracks, name = tracks + 1, None
                empty += element.tag == "trk" and known == tables["trkpt"].size
                known = tables["trkpt"].size
            continue
        record = {X: element.get("lon", ""), Y: element.get("lat", "")}
        if element.tag != "wpt":
            if name is None:
                name = content(above[min(1, len(above) - 1)].find("name"))
            record |= {TRACK: f"{tracks} {name}", PART: str(parts)}
        record |= {leaf.tag: content(leaf) for leaf in element.iter() if content(leaf)}
        tables[element.tag].add_record(tables[element.tag].size + 1, record)

    layers = {"tracks": "trkpt", "track_points": "trkpt", "routes": "rtept",
              "route_points": "rtept", "waypoints": "wpt"}
    if context.overrides.names_layer(text.name, "layer", layers):
        return [tables[layers[context.overrides.layer]]]
    if tables["wpt"].size and not (tables["trkpt"].size or tables["rtept"].size):
        raise NoTracks(f"{text.name} holds no tracks or routes. For its waypoints, give "
                       "--layer waypoints.")
    if empty:
        context.say(text.name, f"tracks without a fix: {empty}.")
    return [tables["trkpt"] if tables["trkpt"].size else tables["rtept"]]


def read_kml(text: Text, context: Context) -> list[Table]:
    """A layer is a folder."""
    everything, chosen = (Features(text.name, context, DEGREES) for _ in range(2))
    layer = context.overrides.layer
    folders: dict[str, None] = {}
    for number, (placemark, above) in enumerate(finished(text, {"Placemark"}), 1):
        folder = content(above[-1].find("name"))
        folders[folder] = None
        try:
            add_placemark(placemark, number, chosen if layer and folder == layer else everything)
        except ValueError as error:
            raise Refusal(f"cannot read {text.name}: {error}") from error
    is_chosen = context.overrides.names_layer(text.name, "layer", folders)
    return (chosen if is_chosen else everything).tracks()


def vertices(element: Element) -> list[list[float]]:
    listed = re.sub(r"\s*,\s*", ",", content(element.find(".//coordinates")))
    return [list(map(float, vertex.strip(",").split(","))) for vertex in listed.split()]


def timed_vertices(track: Element) -> list[list[float]]:
    places = [content(coord).replace(",", " ").split() for coord in track.findall("coord")]
    moments = [times.seconds_of(content(when)) for when in track.findall("when")]
    if len(moments) != len(places):
        moments = [None] * len(places)
    # KML marks a time without a position by an empty one.
    return [shapes.with_time(list(map(float, place)), seconds)
            for place, seconds in zip(places, moments) if len(place) > 1]


def add_placemark(placemark: Element, number: int, features: Features) -> None:
    record = {tag: content(placemark.find(tag)) for tag in ("name", "description")
              if placemark.find(tag) is not None}
    for data in placemark.iterfind("ExtendedData//*[@name]"):
        record[data.attrib["name"]] = content(data.find("value") if len(data) else data)
    lines = [vertices(part) if part.tag == "LineString" else timed_vertices(part)
             for part in placemark.iter() if part.tag in ("LineString", "Track")]
    rings = [vertices(ring) for ring in placemark.iter("LinearRing")]
    if lines or rings:
        (features.lines if lines else features.polygons).add_record(
            number, record | {SHAPE: shapes.lines_as_wkt(lines or rings)})
        return
    for moment in (placemark.find("TimeStamp/when"), placemark.find("TimeSpan/begin")):
        if moment is not None:
            record["time"] = content(moment)
    for point in placemark.iter("Point"):
        for vertex in vertices(point):
            place = dict(zip((X, Y, HEIGHT), map(repr, vertex)))
            features.points.add_record(number, record | place)
