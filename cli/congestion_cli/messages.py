"""What the user is told: errors, notes and progress."""

import re
import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


class Refusal(Exception):
    """The work cannot be done without a guess. The message names the cause and the way out."""


class NoTracks(Refusal):
    """A file is of some other kind, so a folder is complete without it."""


def printable(text: str) -> str:
    """One line, which cannot steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]+", " ", text).strip()


def warn(words: str) -> None:
    print(f"congestion: {printable(words)}", file=sys.stderr, flush=True)


def progress_bar(verb: str, things: str, total: int | None = None, over: Iterable[Any] = ()) -> Any:
    """It shows only on a terminal, and once the work has taken a while."""
    return tqdm(over, desc=verb, unit=f" {things}", total=total, delay=2, leave=False,
                disable=not sys.stderr.isatty())
