"""The command line, and the exit codes."""

import argparse
import codecs
import gc
import os
import re
import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import VERSION, commands
from .messages import Refusal, warn
from .reader.context import Context, Overrides

Command = Callable[[argparse.Namespace, Context], None]

FAILED, SKIPPED, IN_DOUBT = 1, 3, 4
EXIT_CODES = """exit codes:
  0  done
  1  failed, and nothing was written
  2  a bad command line
  3  done, but bad files in a folder or archive were skipped
  4  done, but the reading is in doubt: check --id and --time"""


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH", help="a file, a folder or an archive")
    group = parser.add_argument_group(
        "reading", "Each is found from the data unless it is given. Columns go by name or by "
        "number from 1, with commas between.")
    for flag, value, words in (
            ("id", "COLUMNS", "the columns that tell tracks apart, or none"),
            ("time", "COLUMNS", "the time, a date and a time of day, or none"),
            ("x", "COLUMN", "the longitude or X; alone, a column of geometry"),
            ("y", "COLUMN", "the latitude or Y"),
            ("dates", "dmy|mdy", "whether the day or the month comes first"),
            ("srid", "CODE", "the EPSG code, or 0 for a plane"),
            ("layer", "NAME", "one layer, sheet or list of the file"),
            ("encoding", "NAME", "of text, such as gbk or windows-1251")):
        group.add_argument(f"--{flag}", metavar=value, default="", help=words)
    parser.add_argument("--inherited", default="", help=argparse.SUPPRESS)  # see Overrides


def add_judging_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tangle-options", default="", metavar="OPTIONS",
                        help="for the repair, such as smooth=on,min_duration=60")
    parser.add_argument("--db", metavar="CONNINFO",
                        help="a database with the extension, in place of a throwaway cluster")


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "congestion", description="Ranks, repairs and loads the GPS tracks in a file.",
        epilog=EXIT_CODES, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"congestion {VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(run: Command, words: str) -> argparse.ArgumentParser:
        command = subparsers.add_parser(run.__name__, help=words, description=words,
                                        allow_abbrev=False)
        command.set_defaults(run=run)
        add_reading_flags(command)
        return command

    report = add(commands.report, "rank the tracks by congestion, with their faults and lengths")
    report.add_argument("--svg", type=Path, metavar="FILE", help="draw the worst faults")
    report.add_argument("--gpkg", type=Path, metavar="FILE", help="write layers for QGIS")
    report.add_argument("--options", default="", help="for congestion, such as max_radius=25")
    add_judging_flags(report)
    clean = add(commands.clean, "write the repaired fixes, with their verdicts and trips")
    clean.add_argument("-o", "--output", type=Path, required=True, metavar="FILE",
                       help="ends in .csv, .gpx, .geojson or .gpkg")
    clean.add_argument("--keep-dropped", action="store_true", help="also write the dropped fixes")
    clean.add_argument("--options", default="", help=argparse.SUPPRESS)  # it only warns
    add_judging_flags(clean)
    load = add(commands.load, "put the fixes as recorded into a new table")
    load.add_argument("--db", required=True, metavar="CONNINFO", help="a database with PostGIS")
    load.add_argument("--table", required=True, metavar="NAME", help="such as fixes or raw.fixes")
    add(commands.psql, "open psql on the tracks, in a throwaway cluster")
    return parser


def overrides_of(arguments: argparse.Namespace) -> Overrides:
    """Raises a Refusal for a value that no file could fit."""
    inherited = frozenset(arguments.inherited.lower().split())
    dates = arguments.dates.strip().lower()
    srid = arguments.srid.strip().upper().removeprefix("EPSG:")
    if dates not in ("", "dmy", "mdy"):
        Overrides(inherited=inherited).reject("dates", "--dates must be dmy or mdy")
        dates = ""
    if not re.fullmatch("[0-9]{0,6}", srid):
        Overrides(inherited=inherited).reject("srid", "--srid must be a number, such as 4326")
        srid = ""
    try:
        encoding = arguments.encoding and codecs.lookup(arguments.encoding).name
        "".encode(encoding or "ascii")  # some codecs are not for text
    except LookupError:
        Overrides(inherited=inherited).reject("encoding", "--encoding must be a known one")
        encoding = ""
    id, time, x, y = (getattr(arguments, flag).strip() for flag in ("id", "time", "x", "y"))
    return Overrides(id, time, x, y, dates, arguments.layer, encoding,
                     int(srid) if srid else None, inherited)


def main() -> int:
    gc.set_threshold(100_000)  # rows are many, and form no cycles
    parser = make_parser()
    arguments = parser.parse_args()
    try:
        overrides = overrides_of(arguments)
    except Refusal as refusal:
        parser.error(str(refusal))
    for number in (signal.SIGTERM, signal.SIGHUP):  # so that all is cleared away
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        with tempfile.TemporaryDirectory(prefix="congestion-") as folder:
            context = Context(overrides, Path(folder))
            arguments.run(arguments, context)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (Refusal, OSError) as error:
        warn(str(error))
        return FAILED
    except MemoryError:
        warn("there is too little memory to read this file")
        return FAILED
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return IN_DOUBT if context.is_in_doubt else SKIPPED if context.bad_files else 0
