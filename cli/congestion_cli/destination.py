"""Puts a finished file in its place, so that none is half written or written over the input."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .messages import Refusal
from .reader.files import SIDECARS


def check(target: Path, source: Path) -> None:
    """Raises a Refusal for a target that cannot be written, or is a part of the input."""
    real = target.resolve()
    if real.is_dir() or not os.access(real.parent, os.F_OK if real.is_char_device() else os.W_OK):
        raise Refusal(f"cannot write {target}: it is a folder, or its folder is missing or locked")
    if not (real.exists() and source.exists()):
        return
    inputs = source.rglob("*") if source.is_dir() else [
        source, *(source.with_suffix(suffix) for suffix in SIDECARS)]
    if any(path.exists() and path.samefile(real) for path in inputs):
        raise Refusal(f"{target} is the input or a part of it, which is never written over")


@contextmanager
def writing(target: Path) -> Iterator[Path]:
    """Gives a path to write, which takes the target's place if all goes well."""
    real = target.resolve()
    is_device = real.exists() and not real.is_file()
    beside = None if is_device else real.parent
    with tempfile.TemporaryDirectory(prefix=".congestion-", dir=beside) as folder:
        draft = Path(folder, "draft" + target.suffix)
        yield draft
        if is_device:
            with draft.open("rb") as source, target.open("wb") as device:
                shutil.copyfileobj(source, device)
            return
        if real.exists():
            shutil.copymode(real, draft)
        # QGIS leaves these, and they would be applied to the new file.
        for leftover in ("-wal", "-shm"):
            Path(f"{real}{leftover}").unlink(missing_ok=True)
        draft.replace(real)
