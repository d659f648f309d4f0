"""What the user can settle, and the errors that ask for it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass


class Refusal(Exception):
    """The input cannot be read without a guess. The message names the cause and the way out."""


class NoTracks(Refusal):
    """A file is of some other kind, so a folder is read without it."""


@dataclass(frozen=True)
class Overrides:
    """An empty string leaves the choice to the reader."""

    id: str
    time: str
    x: str
    y: str
    dates: str
    layer: str
    srid: int | None

    @staticmethod
    def from_settings(settings: Mapping[str, str]) -> "Overrides":
        id, time, x, y, dates, layer, srid = (
            settings.get(name, "").strip()
            for name in ("ID", "TIME", "X", "Y", "DATES", "LAYER", "SRID"))
        if dates.lower() not in ("", "dmy", "mdy"):
            raise Refusal("DATES must be dmy (day first) or mdy (month first)")
        srid = srid.upper().removeprefix("EPSG:")
        if not re.fullmatch("[0-9]{0,6}", srid):
            raise Refusal("SRID must be a number, such as 4326")
        return Overrides(id, time, x, y, dates.lower(), layer, int(srid) if srid else None)
