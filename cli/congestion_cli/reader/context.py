"""What all readers share: the user's choices, a place for copies, and what has been said."""

import tempfile
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from ..messages import Refusal, printable, progress_bar, warn


@dataclass(frozen=True)
class Overrides:
    """An empty string leaves the choice to the reader."""

    id: str = ""
    time: str = ""
    x: str = ""
    y: str = ""
    dates: str = ""
    layer: str = ""
    encoding: str = ""
    srid: int | None = None
    # Of these, a value that does not fit is passed over. It may be an unrelated variable's.
    inherited: frozenset[str] = frozenset()

    def reject(self, flag: str, why: str) -> None:
        """Raises a Refusal, unless the flag's value was only inherited."""
        if flag not in self.inherited:
            raise Refusal(why)
        warn(f"{flag.upper()} in the environment is passed over, as it does not fit the file.")

    def names_layer(self, file: str, kind: str, layers: Collection[str]) -> bool:
        """Whether --layer names one of these. Another name is rejected."""
        if self.layer and self.layer not in layers:
            listing = ", ".join(filter(None, layers))[:400]
            self.reject("layer", f'{file} has no {kind} "{self.layer}". It has: {listing}')
        return bool(self.layer) and self.layer in layers


@dataclass
class Context:
    overrides: Overrides
    folder: Path
    progress: Any = field(default_factory=partial(progress_bar, "Read", "rows"))
    bad_files: int = 0
    is_in_doubt: bool = False
    _said: set[str] = field(default_factory=set)

    def scratch(self) -> Path:
        """A new empty folder."""
        return Path(tempfile.mkdtemp(dir=self.folder))

    def say(self, file: str, words: str) -> None:
        """A folder of like files is described once."""
        if words not in self._said:
            print(printable(f"{file}: {words}"), flush=True)
        self._said.add(words)

    def doubt(self, words: str, settled_by: list[str]) -> None:
        """The work goes on, and the exit code tells. A user who gave those flags has decided."""
        if not (settled_by and all(getattr(self.overrides, flag) for flag in settled_by)):
            self.is_in_doubt = True
            warn(f"WARNING: {words} Do not trust the results before you check the reading, and "
                 "give --id and --time.")
