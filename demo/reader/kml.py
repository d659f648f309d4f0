"""Turns KML's tracks into plain lines. GDAL loses their times, and without libkml the tracks."""

from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from . import times
from .overrides import Refusal

Signature = tuple[float, ...]
# For the lines that look alike, in the file's order: the time of each vertex.
Clocks = dict[Signature, list[list[float | None]]]


def signature(points: list[tuple[float, ...]]) -> Signature:
    return len(points), *(round(value, 5) for value in points[0][:2] + points[-1][:2])


def flatten_tracks(copy: Path, name: str) -> Clocks:
    """Rewrites `copy` if it has tracks, and returns their times."""
    clocks: Clocks = defaultdict(list)
    if b"Track>" not in copy.read_bytes():
        return clocks
    try:
        document = ElementTree.parse(copy)
        for element in document.iter():
            namespace, _, tag = element.tag.rpartition("}")
            if not namespace or "/kml" in namespace:
                element.tag = "MultiGeometry" if tag == "MultiTrack" else tag
        for track in list(document.iter("Track")):
            flatten(track, clocks)
        document.getroot().set("xmlns", "http://www.opengis.net/kml/2.2")
        document.write(copy, encoding="utf-8", xml_declaration=True)
    except (ElementTree.ParseError, ValueError, RecursionError) as error:
        raise Refusal(f"cannot read {name}: {error}") from error
    return clocks


def flatten(track: ElementTree.Element, clocks: Clocks) -> None:
    places = [(coord.text or "").replace(",", " ").split() for coord in track.findall("coord")]
    seconds = [times.seconds_of((when.text or "").strip()) for when in track.findall("when")]
    if len(seconds) != len(places):
        seconds = [None] * len(places)
    # KML marks a time without a position by an empty one.
    fixes = [(tuple(map(float, place[:2])), second)
             for place, second in zip(places, seconds) if len(place) > 1]
    if fixes:
        clocks[signature([point for point, _ in fixes])].append([second for _, second in fixes])
    track.clear()
    track.tag = "LineString"
    ElementTree.SubElement(track, "coordinates").text = " ".join(
        "{!r},{!r}".format(*point) for point, _ in fixes)
