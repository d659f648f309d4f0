"""Writes the COPY files that demo/load.sql reads, and tells the user how far it has come."""

import re
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

SECONDS_BETWEEN_REPORTS = 2
COPY_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r", "\0": " "})


def printable(text: str) -> str:
    """One line, which cannot steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text).strip()


@dataclass
class Track:
    file: str
    id: str
    srid: int
    as_written: bool  # WKT is measured in its own SRID, where other input may be transformed


class Sink(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._fixes, self._shapes, self._left_out, self._track_file = (
            self.enter_context((folder / name).open("w", encoding="utf-8", errors="replace"))
            for name in ("fixes", "shapes", "left_out", "tracks"))
        self.callback(self._write_tracks)
        self._tracks: list[Track] = []
        self._said: set[str] = set()
        self._rows = 0
        self._last_report = time.monotonic()
        self.keys_by_layout: dict[tuple[str, ...], dict[str, int]] = {}

    def scratch(self) -> Path:
        """A new empty folder."""
        return Path(tempfile.mkdtemp(dir=self._folder))

    def say(self, file: str, words: str) -> None:
        """A folder of like files is described once."""
        if words not in self._said:
            print(printable(f"{file}: {words}"), flush=True)
        self._said.add(words)

    def add_track(self, file: str, id: str, srid: int, as_written: bool = False) -> int:
        self._tracks.append(Track(file, printable(id), srid, as_written))
        return len(self._tracks)

    def add_fix(self, track: int, line: int, x: float, y: float, seconds: float | None,
                order: float | None = None, part: int = 0) -> None:
        """Fixes are joined by `order`, and else as they come."""
        null = "\\N"
        self._count_row()
        self._fixes.write(f"{track}\t{part}\t{self._rows}\t{line}\t{x!r}\t{y!r}\t"
                          f"{null if seconds is None else seconds}\t"
                          f"{null if order is None else order}\n")

    def add_shape(self, track: int, line: int, geometry: str) -> None:
        """`geometry` is any text that PostGIS may be able to read."""
        self._count_row()
        self._write(self._shapes, track, line, geometry)

    def leave_out(self, file: str, line: int, id: str, problem: str) -> None:
        self._count_row()
        self._write(self._left_out, printable(file), line, printable(id), printable(problem))

    def _count_row(self) -> None:
        self._rows += 1
        if self._rows % 256 == 0 and time.monotonic() > self._last_report + SECONDS_BETWEEN_REPORTS:
            print(f"Read {self._rows:,} rows.", file=sys.stderr, flush=True)
            self._last_report = time.monotonic()

    def _write_tracks(self) -> None:
        """A track goes by its id, and by its file too where another file has that id."""
        files_with = Counter(id for id, _ in {(track.id, track.file) for track in self._tracks})
        for key, track in enumerate(self._tracks, 1):
            file = printable(track.file)
            name = f"{file}: {track.id}" if files_with[track.id] > 1 else track.id
            self._write(self._track_file, key, file, name if track.id else file, track.srid,
                        track.as_written)

    @staticmethod
    def _write(target: TextIO, *fields: object) -> None:
        target.write("\t".join(str(field).translate(COPY_ESCAPES) for field in fields) + "\n")
