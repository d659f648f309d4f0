"""Walks folders and archives, and keeps within what it was given."""

import bz2
import gzip
import lzma
import os
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..messages import NoTracks, Refusal, warn
from . import formats
from .context import Context
from .table import Table

DEEPEST_ARCHIVE = 4
# A file may unpack to this much, plus this many times its size. Real tracks reach about 50 times.
FREE_BYTES = 100 << 20
MOST_GROWTH = 200
# These check their checksums. libarchive hands on damaged gzip and zip data without an error.
COMPRESSIONS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open, rb"BZh[1-9]1AY": bz2.open, b"\xfd7zXZ": lzma.open}
SIDECARS = {".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".csvt"}


class TooLarge(Refusal):
    """It ends the reading of the outermost archive."""


@dataclass
class Allowance:
    """What one of the user's files may still unpack to."""

    name: str
    bytes_left: int

    def take(self, size: int) -> None:
        self.bytes_left -= size
        if self.bytes_left < 0:
            raise TooLarge(f"{self.name} unpacks to more than the limit of {FREE_BYTES >> 20} MB "
                           f"plus {MOST_GROWTH} times its size. If it is sound, unpack it first.")

    def copy(self, source: Any, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        self.take(4096)  # even an empty file takes room
        with source, target.open("wb") as file:
            while block := source.read(1 << 20):
                self.take(len(block))
                file.write(block)


def skip(reason: Refusal, context: Context) -> None:
    if isinstance(reason, NoTracks):
        context.say("Skipped", str(reason))
    else:
        warn(f"skipped a bad file: {reason}")
        context.bad_files += 1


def is_accessory(path: Path) -> bool:
    """Part of a Shapefile, or a table of a GTFS feed other than its shapes."""
    in_feed = all((path.parent / table).exists() for table in ("stops.txt", "trips.txt"))
    return path.suffix.lower() in SIDECARS or (in_feed and path.name != "shapes.txt")


def is_hidden(part: str) -> bool:
    return part.startswith((".", "__MACOSX"))


@dataclass
class Walker:
    context: Context
    depth: int = 0  # of archives
    allowance: Allowance | None = None

    def read(self, path: Path, name: str) -> list[Table]:
        """`name` is what the user calls `path`, which may be an unpacked copy."""
        try:
            if path.is_dir():
                return self._read_folder(path, name)
            return self._read_file(path if path.is_file() else self._copy_of_stream(path), name)
        except (gzip.BadGzipFile, zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError,
                EOFError) as error:
            raise Refusal(f"{name} is a damaged archive: {error}") from error
        except OSError as error:
            raise Refusal(f"cannot read {name}: {error.strerror or error}") from error

    def _copy_of_stream(self, path: Path) -> Path:
        copy = self.context.scratch() / path.name
        with path.open("rb") as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        return copy

    def _read_folder(self, folder: Path, name: str) -> list[Table]:
        def unreadable(error: OSError) -> None:
            skip(Refusal(f"cannot read {error.filename}: {error.strerror}"), self.context)

        tables = []
        for parent, folders, files in os.walk(folder, onerror=unreadable):
            folders[:] = sorted(part for part in folders if not is_hidden(part))
            for path in sorted(Path(parent, file) for file in files if not is_hidden(file)):
                if not path.is_file() or is_accessory(path):
                    continue
                inner = f"{name}/" * (self.depth > 0) + str(path.relative_to(folder))
                try:
                    self._refuse_links_out(path, inner, folder)
                    tables += self.read(path, inner)
                except Refusal as reason:
                    if self.depth > 0 and isinstance(reason, TooLarge):
                        raise
                    skip(reason, self.context)
        return tables

    @staticmethod
    def _refuse_links_out(path: Path, name: str, folder: Path) -> None:
        sidecars = SIDECARS if path.suffix.lower() == ".shp" else set()
        for part in [path] + [path.with_suffix(case(suffix)) for suffix in sidecars
                              for case in (str.lower, str.upper)]:
            if part.is_symlink() and not part.resolve().is_relative_to(folder.resolve()):
                raise Refusal(f"{name} is a link that leads out of the folder")

    def _read_file(self, path: Path, name: str) -> list[Table]:
        with path.open("rb") as file:
            head = file.read(4096)
        allowance = self.allowance or Allowance(
            name, FREE_BYTES + MOST_GROWTH * path.stat().st_size)
        unpacked = self._unpack(path, name, head, allowance)
        if unpacked is None:
            return formats.read_file(path, name, head, self.context)
        if self.depth == DEEPEST_ARCHIVE:
            raise Refusal(f"{name} is packed too many times over; unpack it")
        try:
            return Walker(self.context, self.depth + 1, allowance).read(unpacked, name)
        finally:
            shutil.rmtree(unpacked if unpacked.is_dir() else unpacked.parent)

    def _unpack(self, path: Path, name: str, head: bytes, allowance: Allowance) -> Path | None:
        """A file or folder, or None for what is no archive."""
        for mark, opener in COMPRESSIONS.items():
            if re.match(mark, head):
                plain = self.context.scratch() / path.stem
                allowance.copy(opener(path), plain)
                return plain
        if head[257:262] == b"ustar":
            folder = self.context.scratch()
            with tarfile.open(path) as bundle:
                for entry in filter(tarfile.TarInfo.isfile, bundle):
                    allowance.copy(bundle.extractfile(entry), within(folder, entry.name))
            return folder
        if not head.startswith(b"PK\x03\x04"):
            return None
        with zipfile.ZipFile(path) as archive:
            Allowance(allowance.name, allowance.bytes_left).take(
                sum(member.file_size for member in archive.infolist()))
            if {"xl/workbook.xml", "META-INF/manifest.xml"} & set(archive.namelist()):
                return None  # a spreadsheet
            folder = self.context.scratch()
            for member in archive.infolist():
                if not member.is_dir():
                    self._extract(archive, member, folder, name, allowance)
            return folder

    def _extract(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path, name: str,
                 allowance: Allowance) -> None:
        target = within(folder, member.filename)
        try:
            allowance.copy(archive.open(member), target)
        except (RuntimeError, zipfile.BadZipFile, zlib.error, EOFError) as error:  # or a password
            target.unlink(missing_ok=True)
            skip(Refusal(f"cannot unpack {name}/{member.filename}: {error}"), self.context)


def within(folder: Path, member: str) -> Path:
    parts = [part for part in member.replace("\\", "/").split("/") if part not in ("", ".", "..")]
    return folder.joinpath(*parts or ["unnamed"])
