"""What the user is told: errors, notes and progress."""

import re
import sys
import time

SECONDS_BETWEEN_REPORTS = 2


class Refusal(Exception):
    """The work cannot be done without a guess. The message names the cause and the way out."""


class NoTracks(Refusal):
    """A file is of some other kind, so a folder is complete without it."""


def printable(text: str) -> str:
    """One line, which cannot steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]+", " ", text).strip()


def warn(words: str) -> None:
    print(f"congestion: {printable(words)}", file=sys.stderr, flush=True)


class Progress:
    def __init__(self, verb: str) -> None:
        self._verb = verb
        self._rows = 0
        self._last_report = time.monotonic()

    def add(self, rows: int) -> None:
        self._rows += rows
        if time.monotonic() > self._last_report + SECONDS_BETWEEN_REPORTS:
            print(f"{self._verb} {self._rows:,} rows.", file=sys.stderr, flush=True)
            self._last_report = time.monotonic()
