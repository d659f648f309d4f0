"""Usage: python3 -m reader PATH FOLDER. Reads the tracks at PATH into COPY files in FOLDER."""

import os
import sys
from pathlib import Path

from .files import read_path
from .overrides import Overrides, Refusal
from .sink import Sink


def main(path: Path, folder: Path) -> None:
    with Sink(folder) as sink:
        read_path(path, path.name, Overrides.from_settings(os.environ), sink)


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]).absolute(), Path(sys.argv[2]))
    except Refusal as refusal:
        sys.exit(f"demo: {refusal}")
    except KeyboardInterrupt:
        sys.exit(130)
