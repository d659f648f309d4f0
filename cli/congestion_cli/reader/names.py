"""What a column's name hints at. A name decides only for positions, and elsewhere breaks ties."""

import re
import unicodedata


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


LONGITUDE = vocabulary("lon lng long longitude longitud longitudine lange laenge langengrad "
                       "laengengrad lengtegraad lengte")
LATITUDE = vocabulary("lat latitude latitud latitudine breite breitengrad breedtegraad breedte")
EAST = vocabulary("x easting east rechtswert xcoord")
NORTH = vocabulary("y northing north hochwert ycoord")
HEIGHT = vocabulary("ele elevation alt altitude height z hohe hoehe")
TIME = vocabulary("time times timestamp timestamps datetime date ts t epoch utc seconds secs sec "
                  "zeit")
MINUTES = vocabulary("min mins minute minutes")
MILLISECONDS = vocabulary("ms millis millisecond milliseconds")
OF_THE_FIX = vocabulary("fix gps position recorded reported")
NOT_OF_THE_FIX = vocabulary("server received created updated eta start end local feed poll "
                            "polled scraped fetched inserted request response")
MOVER = vocabulary("vehicle device mmsi imei icao hex vessel ship unit tracker taxi bus car truck "
                   "van plate asset individual animal user callsign")
TRIP = vocabulary("trip track trajectory traj shape journey flight")
# These name a track only where there is no time, since a vehicle keeps its line from trip to trip.
LINE = vocabulary("route line path segment leg way")
MEASURE = vocabulary("speed course crs heading bearing odometer battery charge voltage accuracy "
                     "hdop satellites sats temperature")
ID = vocabulary("id identifier uid uuid no nr number ref fid name local license licence")
SEQUENCE = vocabulary("sequence seq order index idx")


def words_of(name: str) -> list[str]:
    """Of "deviceId (GPS)": device, id, gps."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return [word.lower() for word in re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", plain)]


def has(name: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(name))


def subject_of(name: str) -> str | None:
    """What a column names, such as "vehicle" for vehicle_id or VehicleNo; "" for a bare id."""
    words = [word for word in words_of(name) if word not in ID]
    if len(words) != 1:
        return "" if words_of(name) and not words else None
    return words[0] if words[0] in MOVER | TRIP else re.sub("(id|no|nr|name)$", "", words[0])
